package org.feedpilot.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

  /** Data goes one way: import, batches, calibration, posterior, planning, policy. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ':',
      textBlock =
          """
          numerics:    numerics
          importer:    batch document layout series process numerics
          model:       document series process numerics
          kinetics:    document equation series numerics
          balance:     batch document layout series process numerics
          hybrid:      batch document equation series kinetics process model numerics
          network:     batch document series process model numerics
          calibration: batch document series kinetics process model numerics balance hybrid estimation
          estimation:  batch document series process model numerics
          planning:    batch document process model numerics estimation
          published:   batch document kinetics process model numerics network
          """)
  void aPartOfTheEngineUsesOnlyWhatItsJobNeeds(String part, String allowed) {
    String[] packages =
        Stream.of((part + " " + allowed).split(" "))
            .map(name -> "org.feedpilot.engine." + name + "..")
            .toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage(packages[0])
        .should()
        .onlyDependOnClassesThat(
            resideInAnyPackage(packages).or(resideOutsideOfPackage("org.feedpilot..")))
        .check(CLASSES);
  }

  @Test
  void noTwoTopLevelClassesShareAName() {
    assertThat(CLASSES.stream().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
        .filteredOn(name -> !name.equals("package-info"))
        .doesNotHaveDuplicates();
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
