package org.feedpilot.cli;

import picocli.CommandLine.Command;

@Command(name = "policy", hidden = true)
final class PolicyCommand {}
