package org.feedpilot.sandbox.published;

import java.util.List;
import org.feedpilot.engine.report.Chart;
import org.feedpilot.engine.report.TableBuilder;

/**
 * One part of a study's results.
 *
 * @param tables for reading
 * @param notRun the paper's figures for what was left out of this run
 * @param data for the CSV file of this name
 */
record ResultSection(
    String name,
    String title,
    List<String> notes,
    List<TableBuilder<?>> tables,
    List<Chart> charts,
    TableBuilder<?> notRun,
    TableBuilder<?> data) {}
