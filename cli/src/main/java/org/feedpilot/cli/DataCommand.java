package org.feedpilot.cli;

import picocli.CommandLine.Command;

@Command(name = "data", hidden = true)
final class DataCommand {}
