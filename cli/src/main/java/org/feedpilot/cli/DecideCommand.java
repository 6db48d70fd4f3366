package org.feedpilot.cli;

import picocli.CommandLine.Command;

@Command(name = "decide", hidden = true)
final class DecideCommand {}
