/**
 * Users' text files: YAML and JSON trees that know their lines, errors that name a cure, and writes
 * that never leave half a file.
 */
@NullMarked
package org.feedpilot.engine.document;

import org.jspecify.annotations.NullMarked;
