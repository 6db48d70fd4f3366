package org.feedpilot.agent.refit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.feedpilot.agent.journal.entry.Entry;
import org.feedpilot.engine.document.Documents;
import org.feedpilot.engine.document.InputException;
import org.feedpilot.engine.document.Node;

/** A reactor's policy versions as entries for a fleet's topic, and those entries as files again. */
record PolicyMirror(PolicyVersionStore versions) {
  private static final String LEDGER = "ledger.json";
  private static final Pattern VERSION_FILE = Pattern.compile("(\\d{1,9})/(policy|batches)\\.json");
  private static final String DIFFERS = "the fleet has another";

  /** The ledger, and the files of these versions. */
  List<Entry> entries(Ledger ledger, Stream<PolicyVersion> wanted) {
    String reactor = versions.reactor().name();
    List<Entry> entries =
        new ArrayList<>(List.of(new Entry(reactor, LEDGER, Entry.POLICY_FILE, ledger.text())));
    for (int number : wanted.map(PolicyVersion::number).distinct().toList()) {
      for (String name : List.of(PolicyVersionStore.POLICY, PolicyVersionStore.BATCHES)) {
        String text = PolicyVersionStore.textOrEmpty(versions.folder(number).resolve(name));
        if (!text.isEmpty()) {
          entries.add(new Entry(reactor, number + "/" + name, Entry.POLICY_FILE, text));
        }
      }
    }
    return entries;
  }

  /** Stores a file. What it would overwrite is set aside, unless it only adds to that. */
  void store(Entry file) {
    Matcher name = VERSION_FILE.matcher(file.batch());
    versions.locked(
        () -> {
          if (file.batch().equals(LEDGER)) {
            storeLedger(Ledger.read(Node.parseJson(file.body(), "the fleet's ledger")));
          } else if (name.matches()) {
            Path folder = Files.createDirectories(versions.folder(Integer.parseInt(name.group(1))));
            storeFile(folder.resolve(name.group(2) + ".json"), file.body());
          }
          return true;
        });
  }

  private void storeLedger(Ledger shared) throws IOException {
    Ledger own = ownLedger();
    Ledger next = shared;
    if (startsWith(own, shared)) {
      next = own.journalledTo(shared.journalled());
    } else if (!startsWith(shared, own)) {
      StoreFolders.setAside(versions.file(), DIFFERS);
    }
    if (!next.text().equals(own.text())) {
      versions.write(next);
    }
  }

  private Ledger ownLedger() throws IOException {
    if (Files.exists(versions.file())) {
      try {
        return versions.ledger();
      } catch (InputException damaged) {
        StoreFolders.setAside(versions.file(), "it is damaged, and " + DIFFERS);
      }
    }
    return Ledger.EMPTY;
  }

  private static boolean startsWith(Ledger longer, Ledger start) {
    int count = start.events().size();
    return longer.events().size() >= count
        && longer.events().subList(0, count).equals(start.events());
  }

  private static void storeFile(Path path, String text) throws IOException {
    if (Files.exists(path) && !PolicyVersionStore.textOrEmpty(path).equals(text)) {
      StoreFolders.setAside(path, DIFFERS);
    }
    if (!Files.exists(path)) {
      Documents.write(path, text);
    }
  }
}
