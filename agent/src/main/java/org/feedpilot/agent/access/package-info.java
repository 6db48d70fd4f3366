/** Where the console listens, and who may read or act through it. */
@NullMarked
package org.feedpilot.agent.access;

import org.jspecify.annotations.NullMarked;
