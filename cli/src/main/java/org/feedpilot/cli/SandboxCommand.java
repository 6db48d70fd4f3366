package org.feedpilot.cli;

import picocli.CommandLine.Command;

@Command(name = "sandbox", hidden = true)
final class SandboxCommand {}
