package org.feedpilot.agent.config;

import java.nio.file.Path;
import java.util.List;
import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;

/**
 * What a transport's reader needs to make a link.
 *
 * @param settings the section under the transport's name
 * @param folder the agent file's, from which relative paths count
 * @param store the agent's own folder, which may not exist yet
 */
record ConnectionConfig(
    String name, Node settings, List<ReactorConnection> reactors, Path folder, Path store) {
  /** A reactor on the connection, with its tags for the transport's reader. */
  record ReactorConnection(String reactor, Bioprocess process, Node tags) {}
}
