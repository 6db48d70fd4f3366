/**
 * Users' files to time series; start at {@code BatchImporter}. Each table gives recordings, which
 * are named, joined by time and cleaned. Every repair is reported, and what is ambiguous is
 * refused. It does not depend on models.
 */
@NullMarked
package org.feedpilot.engine.importer;

import org.jspecify.annotations.NullMarked;
