package org.feedpilot.cli;

import picocli.CommandLine.Command;

@Command(name = "journal", hidden = true)
final class JournalCommand {}
