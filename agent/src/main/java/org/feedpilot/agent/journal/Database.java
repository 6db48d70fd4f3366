package org.feedpilot.agent.journal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.feedpilot.engine.document.InputException;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteJDBCLoader;

/** One connection to the journal's file, for one thread. All the SQL's mechanics are here. */
final class Database implements AutoCloseable {
  static final String FILE = "journal.db";
  private static final int SCHEMA = 1;
  private static final int BUSY_MILLIS = 2000;

  // AUTOINCREMENT makes SQLite remember the last seq, which shows rows cut from the end.
  private static final String TABLES =
      """
      BEGIN;
      CREATE TABLE entry (
        seq INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, reactor TEXT NOT NULL,
        batch TEXT NOT NULL, kind TEXT NOT NULL, body TEXT NOT NULL, hash TEXT NOT NULL);
      CREATE INDEX entry_by_reactor ON entry (reactor, kind);
      PRAGMA user_version = 1;
      COMMIT;
      """;

  private final Connection connection;

  private Database(Connection connection) {
    this.connection = connection;
  }

  /** Opens or creates the journal. A commit returns only once it would survive a power cut. */
  static Database forWriting(Path store) throws SQLException {
    var config = new SQLiteConfig();
    config.setJournalMode(SQLiteConfig.JournalMode.WAL);
    config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    config.setGetGeneratedKeys(false);
    return open(store.resolve(FILE), config, true);
  }

  static Database forReading(Path store) throws SQLException {
    if (!Files.isRegularFile(store.resolve(FILE))) {
      throw new InputException(store + ": there is no journal here. Name the agent's store.");
    }
    var config = new SQLiteConfig();
    config.setReadOnly(true);
    return open(store.resolve(FILE), config, false);
  }

  private static Database open(Path file, SQLiteConfig config, boolean create) throws SQLException {
    loadDriver();
    config.setBusyTimeout(BUSY_MILLIS);
    var database = new Database(config.createConnection("jdbc:sqlite:" + file.toUri()));
    try {
      long schema = database.number("PRAGMA user_version");
      if (schema == 0 && create && database.number("SELECT count(*) FROM sqlite_schema") == 0) {
        database.execute(TABLES);
      } else if (schema > SCHEMA) {
        throw new InputException(file + ": a newer Feedpilot wrote this journal. Upgrade.");
      } else if (schema != SCHEMA) {
        throw new InputException(file + ": this is not a Feedpilot journal. Use another store.");
      }
      return database;
    } catch (SQLException | InputException e) {
      database.close();
      throw e;
    }
  }

  /** The driver unpacks a native library into a temporary folder, and runs it from there. */
  private static void loadDriver() {
    try {
      SQLiteJDBCLoader.initialize();
    } catch (Exception e) {
      throw new IllegalStateException(
          System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"))
              + ": SQLite's library cannot be loaded from this temporary folder. It must be"
              + " writable, have space, and not be mounted noexec. Name another with"
              + " JAVA_OPTS=-Dorg.sqlite.tmpdir=FOLDER.",
          e);
    }
  }

  /** Adds entries to the chain, all or none, and returns the last row. */
  Row append(Row head, List<Entry> entries, Instant time) throws SQLException {
    Row row = head;
    execute("BEGIN IMMEDIATE");
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?)")) {
      for (Entry e : entries) {
        row = row.next(time, e);
        bind(insert, row.seq(), row.time(), e.reactor(), e.batch(), e.kind(), e.body(), row.hash());
        insert.executeUpdate();
      }
    }
    execute("COMMIT");
    return row;
  }

  Row head() throws SQLException {
    return rows("1 ORDER BY seq DESC LIMIT 1").stream().findFirst().orElse(Row.ORIGIN);
  }

  List<Row> rows(String where, Object... values) throws SQLException {
    List<Row> rows = new ArrayList<>();
    scan(rows::add, where, values);
    return rows;
  }

  /** Visits the rows that a condition picks, without holding them all. */
  void scan(Consumer<Row> visitor, String where, Object... values) throws SQLException {
    String sql = "SELECT seq, time, reactor, batch, kind, body, hash FROM entry WHERE " + where;
    try (PreparedStatement query = connection.prepareStatement(sql)) {
      bind(query, values);
      try (ResultSet r = query.executeQuery()) {
        while (r.next()) {
          var entry = new Entry(r.getString(3), r.getString(4), r.getString(5), r.getString(6));
          visitor.accept(new Row(r.getLong(1), r.getString(2), entry, r.getString(7)));
        }
      }
    }
  }

  /** The first column of a query. */
  List<String> texts(String sql) throws SQLException {
    List<String> texts = new ArrayList<>();
    try (Statement query = connection.createStatement();
        ResultSet result = query.executeQuery(sql)) {
      while (result.next()) {
        texts.add(result.getString(1));
      }
    }
    return texts;
  }

  long number(String sql) throws SQLException {
    return texts(sql).stream().mapToLong(Long::parseLong).findFirst().orElse(0);
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(sql);
    }
  }

  private static void bind(PreparedStatement statement, Object... values) throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
  }

  /** Closes the connection, which rolls back whatever was not committed. */
  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
