package org.feedpilot.cli;

import picocli.CommandLine.Command;

@Command(name = "train", hidden = true)
final class TrainCommand {}
