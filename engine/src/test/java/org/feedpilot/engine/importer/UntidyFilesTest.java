package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.feedpilot.engine.importer.FilesFixture.CLEAN;
import static org.feedpilot.engine.importer.FilesFixture.TABLE;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.feedpilot.engine.batch.Batch;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class UntidyFilesTest {
  private FilesFixture lab;

  @BeforeEach
  void open(@TempDir Path folder) {
    lab = new FilesFixture(folder);
  }

  /** The clean table with other times. */
  private static String at(String... times) {
    return "time;cells;sugar;feed\n%s;0.5;20;0\n%s;1.25;15.5;0.01\n%s;3;9;0.02\n"
        .formatted(times[0], times[1], times[2]);
  }

  static Stream<Arguments> forms() {
    return Stream.of(
        arguments("", CLEAN.replace(',', ';').replace('.', ',')),
        arguments("", "sep=|\n" + CLEAN.replace(',', '|')),
        arguments("", "Run 1, reactor 2\n\nTime:,10:00\n" + CLEAN + ",,,\nTotal,4.75,44.5,0.03\n"),
        arguments("", CLEAN.replace("time,cells,sugar", " TIME ,Cells,Sugar (g/l)")),
        arguments("", "feed,time,sugar,cells\n0.02,4,9,3\n0,0,20,0.5\n\n0.01,2,15.5,1.25\n"),
        arguments("", CLEAN + "4,3,9,0.02\n"),
        arguments("", at("0", "120", "240").replace("time", "time （min）")),
        arguments("", CLEAN + ",,,\nSalt(0),31,g/L\n1) by HPLC\n"),
        arguments("", CLEAN + "\nStandard,Area\n1,300\n3,900\n"),
        arguments("", CLEAN.replace("\n4,", "\nDay 1\ntime,cells,sugar,feed\n4,")),
        arguments(
            "", CLEAN.replace("\n4,3,9,0.02", "\n\nsugar,time (min),cells,feed\n9,240,3,0.02")),
        arguments("", CLEAN.replace("2,1.25,", "2,,1.25,")),
        arguments("", CLEAN.replace("0.01", "0.01,,foamed")),
        arguments("", CLEAN.replace("feed\n", "feed,,sugar,area\n").replace(",0\n", ",0,,5,120\n")),
        arguments("", "time,cells,sugar,time,feed\n0,0.5,20,0,0\n2,1.25,15.5,1,0\n4,3,9,2,0.01\n"),
        arguments("", "time,0,2,4\ncells,0.5,1.25,3\nsugar,20,15.5,9\nfeed,0,0.01,0.02\n"),
        arguments(
            "", "[Info]\nmade by,\"us\"!\n\n[Data]\n" + CLEAN + "\n[Events]\ntime,text\n1,on\n"),
        arguments(
            "",
            "rep,time,cells,sugar,feed\n1,0,0.4,20,0\n2,0,0.6,20,0\n1,2,1,15.5,0.01\n2,2,1.5,15.5,0.01\n1,4,3,9,\n"),
        arguments("", at("1e-14", "1.9999999", "4.0000001")),
        arguments("", at("2026年1月31日 23時00分", "2026年2月1日 1:00", "2026年2月1日 3:00")),
        arguments(
            "columns: {cells: {column: value, where: {test: X}}, sugar: {column: value, where: {test: S}},"
                + " feed: {column: value, where: {test: F}}}",
            "time,test,value,unit\n0,X,500,mg/L\n2,X,1.25,g/L\n4,X,3,g/L\n0,S,20,\n2,S,15.5,\n4,S,9,\n0,F,0,\n2,F,10,mL/h\n"),
        arguments("", CLEAN.replace("1.25", "1250 mg/L").replace("0.01", "1E-2")),
        arguments("", CLEAN.replace("feed\n", "feed,store\n").replace(",0\n", ",0,junk\n")),
        arguments(
            "",
            "time,cells,sugar,feed\nmin,mg/mL,g L-1,(mL/h)\n0,.5,20,0\n120,1.25,15.5,10\n240,3,9,20"),
        arguments("", "time,cells,sugar,feed [mL]\n0,0.5,20,5\n2,1.25,15.5,5\n4,3,9,25"),
        arguments(
            "columns: {feed: {column: bottle, kind: cumulative, scale: -0.5}}",
            "time,cells,sugar,bottle (kg)\n0,0.5,20,0.04\n2,1.25,15.5,0.04\n4,3,9,0"),
        arguments(
            "",
            "time_min,cells mg/L,sugar in g/L,feed\n0,500,20,0\n120,\"1,250\",15.5,.01\n240,3e3,9,"),
        arguments("time: {unit: s}", at("0", "7200", "14 400")),
        arguments("time: {unit: s}", at("1790000000", "1790007200", "1790014400")),
        arguments("time: {unit: d}", at("46000.25", "46000.333333333", "46000.416666667")),
        arguments("", at("0:00", "2:00:00", "0 days 04:00")),
        arguments("", at("2026-01-31T23:00", "2026-02-01 01:00:00.0", "2026/02/01 3:00")),
        arguments("", at("31.01.26 23:00", "1.2.2026 01:00", "01-Feb-2026 3:00 AM")),
        arguments("", at("1/12/2026 10:00 PM", "1/13/2026 12:00 AM", "Jan 13, 2026 02:00")),
        arguments("", at("2026-01-01T10:00Z", "2026-01-01T13:00+01:00", "2026-01-01 14:00 UTC")),
        arguments("dates: day_first", at("1/2/2026 22:00", "2/2/2026", "2/2/2026 2:00")),
        arguments(
            "time: {zone: Europe/Berlin}",
            at("29.03.2026 01:00", "29.03.2026 04:00", "29.03.2026 06:00")),
        arguments(
            "time: {date: day}",
            "day,time,cells,sugar,feed\n2026-01-01,21:00,0.5,20,0\n,23:00,1.25,15.5,0.01\n"
                + "2026-01-02,01:00,3,9,0.02"),
        arguments(
            "time: {start: {b1: 2026-01-01 10:00}}",
            at("2026-01-01 10:00", "2026-01-01 12:00", "2026-01-01 14:00")
                + "2026-01-01 08:00;7;7;0.5"),
        arguments("time: t, columns: {cells: X, feed: {unit: mL/h}}", CLEAN));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void eachFormGivesWhatTheCleanFileGives(String layout, String text) {
    String table = lab.layout(layout).file("b1.csv", text).table();
    assertThat(table.replace("time as read", "time")).isEqualTo(TABLE);
  }

  static Stream<Arguments> refusals() {
    return Stream.of(
        arguments(
            "time;cells;sugar;feed\n0;1;1,234;0",
            "line 2, column \"sugar\": \"1,234\" could be 1.234 or 1234. Set data.decimal"),
        arguments(at("0", "2", "4").replace("15.5", "15,5"), "line 3, column \"sugar\": \"15,5\""),
        arguments(CLEAN.replace("15.5", "15,5"), "line 3: it has 5 cells"),
        arguments(CLEAN.replace("15.5", "high"), "list it under data.missing"),
        arguments(CLEAN.replace("15.5", "10³"), "is not a value of sugar"),
        arguments(CLEAN.replace("15.5", "1e999"), "is not a value of sugar"),
        arguments(CLEAN.replace("15.5", "3 mL"), "is not a value of sugar"),
        arguments(CLEAN.replace("15.5", "\"15.5"), "line 3: a quotation mark is never closed"),
        arguments(CLEAN.replace("sugar", "suger"), "Did you mean \"suger\"?"),
        arguments(CLEAN.replace("time", "hour"), "Set data.time"),
        arguments(CLEAN.replace("sugar", "sugar (mM)"), "\"mM\", which cannot be converted"),
        arguments(CLEAN.replace("sugar", "cells"), "columns 2 and 3 are both called"),
        arguments(TABLE + "b1,0,0.7,21,0\nb1,2,1,15,0.03\n", "If these are two batches"),
        arguments(
            "time,cells,sugar,feed\n0,1,9,0.1\n0,1,9,0.3\n2,2,8,0.1\n2,3,7,0.3\n4,3,7,0.1\n4,5,5,0.3\n",
            "If these are two batches"),
        arguments(
            "pos,time,cells,sugar,feed\nA,0,1,9,0\nB,0,2,9,0\nA,2,2,8,0\nB,2,3,7,0\n",
            "set data.batch to {column: \"pos\"}"),
        arguments(
            "well,time,cells,sugar,feed\nA,0,1,9,0\nB,0.01,2,9,0\nA,2,2,8,0\nB,2.01,3,7,0\n",
            "column \"well\" seems to name them"),
        arguments(CLEAN.replace("\n2,", "\n\n2x,"), "is not a time"),
        arguments(CLEAN.replace("2,1.25,15.5", "about 2,1.25,"), "is not a time"),
        arguments(at("1/2/2026 1:00", "1/2/2026 3:00", "1/2/2026 5:00"), "Set data.dates"),
        arguments(at("22:00", "0:00", "2:00"), "could be a time of day"),
        arguments(at("0", "2026-01-01 10:00", "4"), "are mixed"),
        arguments(at("0", "2", "30.02.2026 10:00"), "is not a time"),
        arguments(at("900", "1800", "2700"), "Set data.time.unit"),
        arguments("time,cells,sugar,feed (L)\n0,1,1,3\n2,1,1,2\n4,1,1,1", "scale: -1"),
        arguments("time,cells,sugar,feed\n0,1,1,\n", "the column of feed is empty"),
        arguments("time,cells,sugar,feed\n", "there is no row with a time"),
        arguments("", "it is empty"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void whatIsAmbiguousOrWrongIsRefusedWithItsCure(String text, String message) {
    assertThat(lab.file("b1.csv", text).refusal()).contains("b1.csv", message);
  }

  @Test
  void aUnitInTheFileThatContradictsTheProcessFileIsRefused() {
    lab.layout("columns: {feed: {unit: mL/h}}").file("b1.csv", CLEAN.replace("feed", "feed (L/h)"));
    assertThat(lab.refusal()).contains("is in \"L/h\", but the process file says \"mL/h\"");
  }

  @Test
  void everyRepairIsReportedOncePerKind() {
    lab.layout("missing: [foam]");
    lab.file(
        "b1.csv",
        """
        time,cells (OD),sugar,feed
        0,NA,<0.1,-0.001
        1,#DIV/0!,>50,-2.2E-16
        2,1,foam,0.01
        2,2,3,0.01
        later,5,5,5
        3,"1,000",,
        4,3,-0.5,-0.002
        """);
    Batch batch = lab.batches().get(0);
    assertThat(batch.states().get(0).values()).containsExactly(1.5, 1000, 3);
    assertThat(batch.states().get(1).times()).containsExactly(0, 2, 4);
    assertThat(batch.states().get(1).values()).containsExactly(0.05, 3, 0);
    assertThat(batch.actions().get(0).values()).containsExactly(0, 0, 0.01, 0);
    assertThat(lab.noteText())
        .contains("taken as missing", "line 2, column \"cells (OD)\", and 1 more")
        .contains(
            "group thousands",
            "half the limit",
            ">50",
            "were averaged",
            "without a time",
            "\"OD\", taken to")
        .contains("Negative values of feed were taken as 0 (batch \"b1\" at 0 h, and 1 more).");
  }

  @Test
  void aCleanFileNeedsNoNote() {
    assertThat(lab.file("b1.csv", CLEAN).table()).isEqualTo(TABLE);
    assertThat(lab.notes).isEmpty();
  }

  @Test
  void aCodePageIsReportedAndCanBeSet() {
    String text = TABLE.replace("b1", "опыт");
    lab.file("a.csv", text.getBytes(Charset.forName("windows-1251")));
    assertThat(lab.ids()).doesNotContain("опыт");
    assertThat(lab.noteText()).contains("data.encoding");
    assertThat(lab.layout("encoding: windows-1251").ids()).containsExactly("опыт");
  }

  @Test
  void theHourThatAutumnRepeatsNeedsTheZone() {
    String times = "time;cells;sugar;feed\n";
    times += "25.10.2026 02:00;1;1;0\n25.10.2026 02:30;2;1;0\n25.10.2026 02:00;3;1;0\n";
    assertThat(lab.file("b1.csv", times).refusal()).contains("data.time.zone");
    assertThat(lab.layout("time: {zone: Europe/Berlin}").batches().get(0).states().get(0).times())
        .containsExactly(0, 0.5, 1);
  }

  @Test
  void namesThatASpreadsheetWouldRunAreGuardedAndReadBack() {
    lab.file("a.csv", TABLE.replace("b1", "\"=SUM(1,\"\"2\"\")\""));
    String written = lab.table();
    assertThat(written).contains("\"'=SUM(1,\"\"2\"\")\",0,");
    assertThat(lab.file("a.csv", written).ids()).containsExactly("=SUM(1,\"2\")");
  }

  @Test
  void theTableReadsBackWhereTheLabUsesOurNamesInOtherUnits() {
    lab.layout("time: {unit: min}, columns: {feed: {unit: mL}}");
    lab.file("b1.csv", "time,cells,sugar,feed\n0,0.5,20,0\n120,1.25,15.5,0\n240,3,9,20");
    String written = lab.table();
    assertThat(written).endsWith(TABLE.substring(TABLE.indexOf('\n')));
    assertThat(lab.file("b1.csv", written).table()).isEqualTo(written);
  }
}
