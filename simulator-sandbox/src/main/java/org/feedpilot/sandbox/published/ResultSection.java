package org.feedpilot.sandbox.published;

import java.util.List;
import org.feedpilot.engine.report.Chart;

/**
 * One part of a study's findings.
 *
 * @param tables for reading
 * @param unrun the paper's figures for what was left out of this run
 * @param data for the CSV file of this name
 */
record ResultSection(
    String name,
    String title,
    List<String> notes,
    List<ResultTable> tables,
    List<Chart> charts,
    ResultTable unrun,
    ResultTable data) {}
