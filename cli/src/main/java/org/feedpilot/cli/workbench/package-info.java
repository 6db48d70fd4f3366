/**
 * The workbench: pages that lead from spreadsheets to a running batch. It keeps the command line's
 * plain files in one folder, and runs {@code train} and {@code design} themselves.
 */
@NullMarked
package org.feedpilot.cli.workbench;

import org.jspecify.annotations.NullMarked;
