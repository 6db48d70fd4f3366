package org.feedpilot.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.feedpilot");

  @Test
  void modulesDependOnlyAlongTheArrows() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("engine")
        .definedBy("org.feedpilot.engine..")
        .layer("connectors")
        .definedBy("org.feedpilot.connectors..")
        .layer("agent")
        .definedBy("org.feedpilot.agent..")
        .layer("sandbox")
        .definedBy("org.feedpilot.sandbox..")
        .layer("cli")
        .definedBy("org.feedpilot.cli..")
        .whereLayer("engine")
        .mayNotAccessAnyLayer()
        .whereLayer("connectors")
        .mayNotAccessAnyLayer()
        .whereLayer("agent")
        .mayOnlyAccessLayers("engine", "connectors")
        .whereLayer("sandbox")
        .mayOnlyAccessLayers("engine", "connectors")
        .check(CLASSES);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("org.feedpilot.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theEngineAndTheControllerHaveNoNetworkOrClock() {
    noClasses()
        .that()
        .resideInAnyPackage("..engine..", "..agent.control..", "..agent.guard..", "..agent.alarm..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.net..", "java.sql..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Clock.class, Thread.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(CLASSES);
  }

  @Test
  void packagesAreNamedForThingsInTheField() {
    noClasses().should().resideInAnyPackage("..util..", "..impl..", "..common..").check(CLASSES);
  }
}
