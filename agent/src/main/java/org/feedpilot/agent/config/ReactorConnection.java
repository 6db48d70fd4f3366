package org.feedpilot.agent.config;

import org.feedpilot.engine.document.Node;
import org.feedpilot.engine.process.Bioprocess;

/** A reactor on a connection, with its tags for that connection's transport to read. */
record ReactorConnection(String reactor, Bioprocess process, Node tags) {}
