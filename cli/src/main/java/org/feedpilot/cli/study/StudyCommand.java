package org.feedpilot.cli.study;

import picocli.CommandLine.Command;

@Command(
    name = "study",
    description = "Compare methods on simulated plants.",
    subcommands = {
      OrganismsStudyCommand.class,
      UnknownStudyCommand.class,
      PublishedStudyCommand.class
    })
public final class StudyCommand {}
