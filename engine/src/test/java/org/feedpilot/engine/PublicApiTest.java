package org.feedpilot.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Checks the library's stable types against the first release's signatures, which are never edited.
 */
class PublicApiTest {
  @Test
  void everyPublicMemberOfTheFirstReleaseStillExists() throws IOException, ClassNotFoundException {
    List<String> released =
        Files.readAllLines(Toy.FILE.resolveSibling("release-0.1.0/public-api.txt"));
    List<String> present = new ArrayList<>();
    for (String name : released.stream().map(line -> line.split(":", 2)[0]).distinct().toList()) {
      Class<?> type = Class.forName("org.feedpilot.engine." + name);
      assertThat(type).isPublic();
      signatures(type).forEach(present::add);
    }

    assertThat(released).isNotEmpty().filteredOn(member -> !present.contains(member)).isEmpty();
  }

  /** The public constructors, methods and fields of a type, inherited ones included. */
  private static Stream<String> signatures(Class<?> type) {
    Stream<String> constructors = Stream.of(type.getConstructors()).map(c -> "new" + parameters(c));
    Stream<String> methods =
        Stream.of(type.getMethods())
            .filter(m -> !m.isSynthetic())
            .map(m -> typed(m, m.getGenericReturnType()) + parameters(m));
    Stream<String> fields = Stream.of(type.getFields()).map(f -> typed(f, f.getGenericType()));
    return Stream.of(constructors, methods, fields)
        .flatMap(members -> members)
        .map(
            member ->
                (type.getName() + ": " + member)
                    .replaceAll("org\\.feedpilot\\.engine\\.|java\\.lang\\.", ""));
  }

  private static String typed(Member member, Type type) {
    return (Modifier.isStatic(member.getModifiers()) ? "static " : "")
        + type.getTypeName()
        + " "
        + member.getName();
  }

  private static String parameters(Executable executable) {
    return Stream.of(executable.getGenericParameterTypes())
        .map(Type::getTypeName)
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
