package org.feedpilot.engine.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.feedpilot.engine.batch.Batch;
import org.feedpilot.engine.document.Numbers;
import org.feedpilot.engine.importer.draft.ColumnPart;
import org.feedpilot.engine.importer.draft.Draft;
import org.feedpilot.engine.importer.draft.Draft.ColumnUse;
import org.feedpilot.engine.importer.draft.Draft.FileUse;
import org.feedpilot.engine.importer.draft.DraftHints;
import org.feedpilot.engine.importer.draft.ProcessDraft;
import org.feedpilot.engine.process.ProcessFile;
import org.feedpilot.engine.process.State;
import org.feedpilot.engine.series.Series;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test drafts a process from one kind of export, and reads the export with it. */
class DraftTest {
  private FilesFixture lab;
  private Draft draft;

  @BeforeEach
  void open(@TempDir Path folder) {
    lab = new FilesFixture(folder.resolve("run1"));
  }

  private List<Batch> read(DraftHints hints) {
    draft = ProcessDraft.of("p", List.of(lab.folder), hints);
    assertThat(draft.problem()).as(draft.text()).isEmpty();
    lab.process = ProcessFile.parse(draft.text(), "draft");
    return lab.batches();
  }

  private List<Batch> read(String text) {
    lab.file("a.csv", text);
    return read(DraftHints.NONE);
  }

  private Series state(Batch batch, String name) {
    assertThat(states()).contains(name);
    return batch.states().get(lab.process.stateIndex(name));
  }

  private List<String> states() {
    return lab.process.states().stream().map(State::name).toList();
  }

  private static double[] feed(Batch batch, double... hours) {
    return DoubleStream.of(hours)
        .map(t -> Numbers.round(batch.actions().get(0).held(t), 9))
        .toArray();
  }

  private ColumnUse column(String title) {
    return draft.columns().stream()
        .filter(it -> it.column().equals(title))
        .findFirst()
        .orElseThrow();
  }

  private static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
  }

  @Test
  void aTotalIsKnownByItsNameAndItsValues() {
    List<Batch> batches =
        read(
            "batch,t,X,f_cum\na,0,3,0.2\na,2,5,0.22\na,4,8,0.26\na,6,12,0.32\nb,0,4,0.1\nb,2,7,0.16\nb,4,12,0.24\nb,6,18,0.34\n");
    assertThat(feed(batches.get(0), 0, 2, 4)).containsExactly(0.01, 0.02, 0.03);
    assertThat(feed(batches.get(1), 0, 2, 4)).containsExactly(0.03, 0.04, 0.05);
  }

  @ParameterizedTest
  @CsvSource({
    "Feed,            0 2 6 12 20,    10 12 16 22 30, TOTAL",
    "Feed,            0 2 6 12 20,    10 10 12 18 30, RATE",
    "Feed,            4 2 6 3 5,      10 14 16 22 25, RATE",
    "Feed (mL),       5 5 5 5 5,      10 15 20 25 30, DOSE",
    "Feed (mL),       0 9 0 4 0,      10 10 19 19 23, DOSE",
    "Feed (mL),       0 2 6 12 20,    10 10 12 18 30, DOSE",
    "Feed (mL),       0 2 6 12 20,    10 12 16 22 30, TOTAL",
    "Feed weight (g), 90 88 84 78 70, 10 12 16 22 30, TOTAL",
    "Total bolus (mL), 2 2 6 6 9,     10 12 12 16 16, DOSE_TOTAL",
    "Methanol (g/h),  4 2 6 3 5,      10 14 16 22 25, RATE"
  })
  void theKindOfFeedFollowsFromItsUnitNameValuesAndTheVolume(
      String title, String fed, String volumes, ColumnPart part) {
    List<String> feed = List.of(fed.split(" "));
    List<String> volume = List.of(volumes.split(" "));
    read(
        "Time (h),OD,Volume (mL),"
            + title
            + "\n"
            + rows(5, i -> i + "," + (1 + i * i) + "," + volume.get(i) + "," + feed.get(i)));
    assertThat(column(title).part()).isEqualTo(part);
  }

  @Test
  void theProductIsSomethingThatRises() {
    read("time_h,S,P,V,Fs\nh,g/L,g/L,L,L/h\n0,3,0,800,1\n4,2,0.2,804,1\n8,0.5,1.7,818,2\n");
    assertThat(lab.process.definition()).containsEntry("reward", "p");
    read("t,Protein (g/L),pH,Lipid (g/L),Feed\n0,9,6.1,0,1\n4,5,6.5,2,1\n8,1,6.9,7,0\n");
    assertThat(draft.product()).isEqualTo("Lipid (g/L)");
    read("t,OD,Titer,Feed\n0,1,,1\n4,3,2,1\n8,8,7,0\n");
    assertThat(lab.process.start()).containsExactly(1, 0);
  }

  @ParameterizedTest
  @CsvSource({"Plate well, 0", "Position, 0", "Plate well, 0.01", "Position, 0.01"})
  void wellsThatAlternateAreBatchesAndACounterIsNoState(String title, double lag) {
    List<Batch> wells =
        read(
            "Clone,"
                + title
                + ",Cycle,Time,Total feed [uL],Biomass [AU]\n"
                + rows(
                    8,
                    i -> {
                      int cycle = i / 2;
                      return i % 2 == 0
                          ? "k,A01,%s,%s,%s,%s"
                              .formatted(cycle + 1, 2 * cycle, 4 * cycle, 2 + cycle)
                          : "k,A02,%s,%s,%s,%s"
                              .formatted(cycle + 1, 2 * cycle + lag, 10 * cycle, 6 + 3 * cycle);
                    }));
    assertThat(wells).extracting(Batch::id).containsExactly("A01", "A02");
    assertThat(states()).containsExactly("biomass");
    assertThat(wells)
        .extracting(it -> feed(it, 3)[0], it -> state(it, "biomass").values()[3])
        .containsExactly(tuple(2.0, 5.0), tuple(5.0, 15.0));
  }

  @Test
  void theBatchColumnMayHaveAnyNameAndMayNeedAnother() {
    assertThat(
            read(
                "Zeit (h),Ident,OD,Feed\n"
                    + rows(9, i -> "%s,%s,%s,1".formatted(i % 3, 70 + i / 3, 1 + i * i))))
        .extracting(Batch::id)
        .containsExactly("70", "71", "72");
    assertThat(
            read(
                "Study,Position,Day,VCD,Feed\n"
                    + rows(
                        12, i -> "s%s,p%s,%s,%s,1".formatted(i / 6, i / 3 % 2, i % 3, 1 + i * i))))
        .extracting(Batch::id, Batch::end)
        .contains(tuple("s1/p0", 48.0))
        .hasSize(4);
  }

  @Test
  void aVesselsNameThatIsUsedAgainIsAnotherBatch() {
    String plate = "Well,Time (h),OD,Feed\nA1,0,1,1\nA2,0,1,2\nA1,5,3,1\nA2,5,%s,2\n";
    lab.file("b.csv", plate.formatted(6));
    assertThat(read(plate.formatted(5)))
        .extracting(Batch::id)
        .containsExactly("a/A1", "a/A2", "b/A1", "b/A2");
  }

  @Test
  void runsStackedWithNoNamesAreSplit() {
    List<Batch> runs =
        read(
            "time (d),Sample,VCD,Titer,Feed\n0,1,0.5,0,0\n1,2,1.2,7,3\n2,3,3,30,3\n0,1,0.6,0,0\n1,2,2,12,8\n2,3,4.5,52,8\n");
    assertThat(runs).extracting(it -> state(it, "titer").held(48)).containsExactly(30.0, 52.0);
    assertThat(states()).containsExactly("vcd", "titer");
  }

  @ParameterizedTest
  @CsvSource({"Unit %1$s., true", "Unit %1$s., false", "'', false"})
  void eachSectionOfAControllersExportIsABatch(String prefix, boolean hinted) {
    String track =
        "\"[TrackData%1$s]\"\n\"Timestamp\";\"Duration\";\"@V%1$s.PV [mL]\";\"@DO%1$s.PV [%%DO]\";\"@FA%1$s.PV [mL/h]\"\n"
                .replace("@", prefix)
            + "2026-01-05 07:00:00; 0; 400; %2$s; 0\n2026-01-05 08:00:00; .0416666667;\"\"; %3$s; %5$s\n2026-01-05 09:00:00; .0833333333; 40%5$s; %4$s;\"\"\n\n";
    lab.file(
        "a.csv",
        "\"[ProjectInfo]\"\n\"Name\";\"Owner\";\"State\";\"StartTimestamp\";\"StopTimestamp\";\"Tracks\"\n"
            + "\"p\";\"us\";2;2026-01-05 07:00:00;2026-01-05 09:00:00;6\n\n\"[TrackData]\"\n\n"
            + track.formatted(1, 95, 60, 35, 4)
            + track.formatted(2, 97, 50, 30, 8)
            + "\"[Events]\"\n\"Timestamp\";\"Text\"\n2026-01-05 07:00:00;\"On\"\n");
    List<Batch> units =
        read(
            hinted
                ? DraftHints.NONE
                    .withPart("Timestamp", ColumnPart.TIME)
                    .withPart("Unit 1.FA1.PV [mL/h]", ColumnPart.FEED)
                : DraftHints.NONE);
    assertThat(units).extracting(Batch::id).containsExactly("TrackData1", "TrackData2");
    assertThat(state(units.get(0), "do_pv").values()).containsExactly(95, 60, 35);
    assertThat(state(units.get(1), "do_pv").times()).containsExactly(0, 1, 2);
    assertThat(feed(units.get(1), 0, 1)).containsExactly(0, 8);
  }

  @Test
  void aFileForEachTagJoinsUnderItsFolderFromAnAssumedStart() {
    String tag =
        "Date;Time;%s\nJan 5, 2026;9:00:00 AM;%s\nJan 5, 2026;11:00:00 AM;%s\nJan 5, 2026;1:00:00 PM;%s\n";
    lab.file(
        "Jan 5, 2026_Rig 2_Feed 1.csv",
        tag.formatted("Feed 1 Value (mL/h)", "0,00", "2,50", "2,50"));
    lab.file(
        "Jan 5, 2026_Rig 2_Stirrer.csv",
        tag.formatted("Stirrer Value (rpm)", "400,00", "520,50", "700,00"));
    lab.file("weights.csv", "time [h];biomass raw;biomass\n0;0,2;0,5\n2;1;1,2\n4;3;3,1\n");
    Batch run = read("Time [h];Glucose [g/L]\n0;8,1\n2;5,4\n4;1,2\n").get(0);
    assertThat(draft.text())
        .contains("batch: {from: folder}  # CHECK", "run1: 2026-01-05 09:00  # CHECK");
    assertThat(state(run, "glucose").values()).containsExactly(8.1, 5.4, 1.2);
    assertThat(state(run, "stirrer_value").held(2)).isEqualTo(520.5);
    assertThat(feed(run, 0, 2)).containsExactly(0, 2.5);
    assertThat(feed(read(DraftHints.NONE.withStart("", "2026-01-05 10:00")).get(0), 0, 1))
        .containsExactly(0, 2.5);
  }

  @Test
  void filesWithTheSameHeaderAreNamedForTheirTagAndRun() {
    for (int run = 1; run <= 2; run++) {
      lab.file("run" + run + "_OD.csv", "Time (h),Value\n0,1\n4," + (4 + run) + "\n")
          .file("run" + run + "_Feed.csv", "Time (h),Value\n0," + run + "\n4,0\n");
    }
    assertThat(read(DraftHints.NONE))
        .extracting(Batch::id, it -> state(it, "od").held(4), it -> feed(it, 1)[0])
        .containsExactly(tuple("run1", 5.0, 1.0), tuple("run2", 6.0, 2.0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Time (h),Reactor 1 - OD,Reactor 1 - Feed,Reactor 2 - OD,Reactor 2 - Feed\n0,1,3,1,4\n2,2,3,5,4\n4,6,3,9,4\n",
        "Time (h),OD R1,OD R2,Feed R1,Feed R2\n0,1,1,3,4\n2,2,5,3,4\n4,6,9,3,4\n",
        "Time (h),low,,high,\n,OD,Feed,OD,Feed\n0,1,3,1,4\n2,2,3,5,4\n4,6,3,9,4\n",
        "low,,,,high,,\nTime (h),OD,Feed,,Time (h),OD,Feed\n0,1,3,,0,1,4\n2,2,3,,1,5,4\n4,6,3,,4,9,4\n",
        "Run A\nTime (h),OD,Feed\n0,1,3\n2,2,3\n4,6,3\n\nRun B\nTime (h),OD,Feed\n0,1,4\n2,5,4\n4,9,4\n",
        "Vessel,Time (h),Test,Result\nx,0,OD,1\nx,4,OD,6\nx,0,Feed,3\ny,0,OD,1\ny,4,OD,9\ny,0,Feed,4\nx,2,OD,2\ny,2,OD,5\n"
      })
  void batchesMayStandBesideOrBelowEachOtherOrInOneColumnOfResults(String text) {
    assertThat(read(text))
        .extracting(it -> state(it, "od").held(4), it -> feed(it, 1)[0])
        .containsExactlyInAnyOrder(tuple(6.0, 3.0), tuple(9.0, 4.0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Age (h),Biomass (g/L),Feed (L/h)\n0,10,0\n5,14,0.1\n10,22,0.1\n,,\nOil(0),12,g/L\nNitrogen(0),3,g/L\n",
        "Age (h),Biomass (g/L),Feed (L/h),,Setting,Level\n0,10,0,,Stirrer,400\n5,14,0.1,,Air,2\n10,22,0.1,,,\n",
        ",Age (h),Biomass (g/L),Feed (L/h),Spare,Probe,Flag\n0,0,10,0,-999,0,0\n1,5,14,0.1,-999,0,1\n2,7,-999,0.1,-999,0,1\n3,10,22,0.1,-999,0,0\n",
        "Age (h),Biomass (g/L),Feed (L/h)\n0,10,0\n2,lost,0\n5,14,0.1\nAge (h),Biomass (g/L),Feed (L/h)\n10,,22,0.1\n",
        "Age,Biomass,Feed\n0 h,10 g/L,0 mL/h\n5 h,14 g/L,1 mL/h\n10 h,22000 mg/L,1 mL/h\n",
        "Age (h),0,5,10\nBiomass (g/L),10,14,22\nFeed (L/h),0,0.1,0.1\n",
        "Age (h),Biomass (g/L),Glucose (g/L),Feed (L/h)\n0,10,5,0\n5,14,3 mL,0.1\n10,22,1,0.1\n",
        "Date,Biomass (g/L),Feed (L/h)\n2/1/2026 20:00,10,0\n2/2/2026 1:00,14,0.1\n2/2/2026 6:00,22,0.1\n",
        "Time,Biomass (g/L),Feed (L/h)\n1790000000,10,0\n1790018000,14,0.1\n1790036000,22,0.1\n"
      })
  void notesSideTablesPlaceholdersAndOddColumnsDoNotStopIt(String text) {
    Series biomass = state(read(text).get(0), "biomass");
    assertThat(states()).containsExactly("biomass");
    assertThat(biomass.times()).containsExactly(0, 5, 10);
    assertThat(biomass.values()).containsExactly(10, 14, 22);
  }

  @ParameterizedTest
  @CsvSource({
    "Feed added (g), 0.3, 0",
    "Feed (g), -0.3, 500",
    "Balance B (g), -0.3, 500",
    "MeOH (g), 0.3, 0",
    "Pump2Totalizer, 0.3, 0"
  })
  void aNoisyTotalThatIsResetIsStillATotal(String title, double step, double zero) {
    Batch run =
        read("Time (min),OD,"
                + title
                + "\n"
                + rows(
                    201,
                    i ->
                        6 * i
                            + ","
                            + (1 + 0.1 * i)
                            + ","
                            + (zero + step * (i % 120) + 0.25 * Math.sin(2.0 * i))))
            .get(0);
    assertThat(column(title).part()).isEqualTo(ColumnPart.TOTAL);
    assertThat(run.actions().get(0).mean(0, 10)).isCloseTo(3, withinPercentage(3));
    assertThat(run.actions().get(0).mean(14, 20)).isCloseTo(3, withinPercentage(3));
  }

  @Test
  void aShortTotalWithAResetIsKnownByItsName() {
    Batch run = read("t,X,FeedCum\n0,1,0\n1,2,3\n2,4,9\n3,7,4\n4,9,8\n5,12,14\n").get(0);
    assertThat(feed(run, 0, 1, 2, 3, 4)).containsExactly(3, 6, 4, 4, 6);
  }

  @ParameterizedTest
  @CsvSource({
    "Durée (h);Biomasse (g/L);Produit (g/L);Alimentation, 1",
    "Día;Biomasa;Producto;Alimentación, 24",
    "Tag;BTM [g/L];Lysin [g/L];Zulauf, 24",
    "时间(h);菌浓(g/L);效价(g/L);补料, 1",
    "t_h;dcw_g_L;lactic_acid_g_L;q_in, 1"
  })
  void otherLabsWordsGiveTheTimeTheProductAndTheFeed(String header, double hours) {
    Batch run = read(header + "\n0;1;0;2\n1;3;0,5;4\n2;7;2;3\n").get(0);
    assertThat(draft.product()).isEqualTo(header.split(";", 0)[2]);
    assertThat(run.states().get(1).times()).containsExactly(0, hours, 2 * hours);
    assertThat(feed(run, 0, hours)).containsExactly(2, 4);
  }

  @Test
  void aUnitInSnakeCaseIsConverted() {
    lab.file(
        "b1.csv",
        "time_min,cells_mg_L,sugar_gL,feed_mL_per_h\n0,500,20,0\n120,1250,15.5,10\n240,3000,9,20\n");
    assertThat(lab.table()).isEqualTo(FilesFixture.TABLE);
  }

  @ParameterizedTest
  @CsvSource({
    "Ferm, 1.1, 1.2",
    "Temp (C), 30, 37",
    "Feed strategy, 1, 2",
    "Run, 2026-01-05, 2026-01-12"
  })
  void numbersAndDatesMayNameBatchesThatAlternate(String title, String one, String other) {
    List<Batch> batches =
        read(
            title
                + ",Time (h),OD,Feed (mL/h)\n"
                + rows(
                    8,
                    i ->
                        (i % 2 == 0 ? one : other)
                            + ","
                            + i / 2
                            + ","
                            + (1 + i * i)
                            + ","
                            + (2 + i % 2)));
    assertThat(batches).extracting(Batch::id).containsExactly(one, other);
    assertThat(state(batches.get(1), "od").values()).containsExactly(2, 10, 26, 50);
  }

  @Test
  void batchesThatAlternateUnderNoTitleAreNotAveraged() {
    lab.file(
        "a.csv",
        ",time,cells,sugar,feed\n"
            + rows(8, i -> "ab".charAt(i % 2) + "," + i / 2 + "," + (1 + i) + ",5,0.1"));
    assertThat(lab.refusal()).contains("column 1 seems to name them", "title \"batch\"");
  }

  @Test
  void stackedRunsMayShareAVessel() {
    List<Batch> runs =
        read(
            "Reactor,t,OD,Feed rate\n"
                + rows(
                    16,
                    i ->
                        "R" + i / 4 % 2 + "," + i % 4 + "," + (1 + i) * (1 + i % 4) + "," + i / 4));
    assertThat(runs).extracting(run -> feed(run, 1)[0]).containsExactly(0.0, 1.0, 2.0, 3.0);
  }

  @Test
  void stackedRunsMayStartLateButSamplesThatWereAddedBelowAreNoRun() {
    String first = "t,OD,Feed rate\n" + rows(6, i -> 4 * i + "," + (10 + 10 * i) + ",1");
    assertThat(read(first + rows(6, i -> 4 * i + 2 + "," + (1 + i * i) + ",2"))).hasSize(2);
    assertThat(read(first + rows(6, i -> 4 * i + 2 + "," + (15 + 10 * i) + ",1"))).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Date,OD,Feed\nSat 14 Mar 2026 20:00,1,2\nSat 14 Mar 2026 23:00,3,4\nSun 15 Mar 2026 02:00,8,3\n",
        "Date,OD,Feed\n20:00 14.03.2026,1,2\n23:00 14.03.2026,3,4\n02:00 15.03.2026,8,3\n",
        "Date,OD,Feed\n20260314T200000,1,2\n20260314T230000,3,4\n20260315T020000,8,3\n",
        "Date,OD,Feed\n2026-03-14_20-00,1,2\n2026-03-14_23-00,3,4\n2026-03-15_02-00,8,3\n",
        "Day,Time,OD,Feed\n0,20:00,1,2\n0,23:00,3,4\n1,02:00,8,3\n",
        "t,OD,Feed\n0,1,2\n3,3,4\n6,8,3\nNotes:\n1) pump blocked at 4\n2) OD x 0.4 = DCW\n",
        "t,OD,Feed\n0,1,2\n3,3,4\n6,8,3\n\n4 h: antifoam added, 2 mL\n",
        "Scan,t,OD,Feed\n10,0,1,2\n20,1,-1,2\n30,3,3,4\n40,6,8,3\n",
        "Strain,K12,,t,OD,Feed\nV0,1.5,,0,1,2\n,,,3,3,4\n,,,6,8,3\n"
      })
  void otherTimesNotesAndPlaceholdersGiveTheSameBatch(String text) {
    Series od = state(read(text).get(0), "od");
    assertThat(states()).containsExactly("od");
    assertThat(od.times()).containsExactly(0, 3, 6);
    assertThat(od.values()).containsExactly(1, 3, 8);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ";;1899-12-30 00:30:00;1899-12-30 01:30:00",
        "1899-12-30 00:00:00;1899-12-30 00:00:00;1899-12-30 00:30:00;",
        ";;0:30:00;1:30:00",
        ";;2026-01-05 08:30:00;2026-01-05 08:30:00"
      })
  void hourZeroIsTheInoculation(String cells) {
    List<String> since = List.of(cells.split(";", -1));
    Batch run =
        read("[TrackData2]\nTimestamp;Duration;Unit 2.InoculationTime [];Unit 2.ODCX2.PV [];Unit 2.N2.PV [rpm];Unit 2.FA2.PV [mL/h]\n"
                + rows(
                    4,
                    i ->
                        "2026-01-05 %02d:00:00;%s;%s;%s;%s;%s"
                            .formatted(7 + i, i / 24.0, since.get(i), 1 + i * i, 400 + 90 * i, i)))
            .get(0);
    assertThat(draft.product()).isEqualTo("ODCX.PV");
    assertThat(state(run, "odcx_pv").times()).containsExactly(0.5, 1.5);
    assertThat(feed(run, 0, 0.5)).containsExactly(1, 2);
    assertThat(lab.noteText()).contains("inoculation", "2026-01-05 08:30");
  }

  @Test
  void datedRunsWithNoNamesAreSplitWhereTheCultureStartsAgain() {
    String first =
        "Date,OD,Feed rate\n"
            + rows(4, i -> "2026-01-0" + (1 + i) + " 09:00," + (1 + i * i) + ",1");
    List<Batch> runs = read(first + rows(4, i -> "2026-01-1" + i + " 09:00," + (1.2 + i) + ",2"));
    assertThat(runs).extracting(Batch::end).containsExactly(72.0, 72.0);
    assertThat(feed(runs.get(1), 0)).containsExactly(2);
    assertThat(read(first + rows(4, i -> "2026-01-1" + i + " 09:00," + (12 - i) + ",2")))
        .hasSize(1);
  }

  @Test
  void aVesselsNameTellsBatchesApartThatAreDatedByNumbers() {
    List<Batch> runs =
        read(
            "Reactor,Date,OD,Feed rate\n"
                + rows(
                    6,
                    i ->
                        "R"
                            + i / 3
                            + ","
                            + (46_000 + i / 3 * 7 + 0.25 * (i % 3))
                            + ","
                            + (1 + i * i)
                            + ",1"));
    assertThat(runs).extracting(Batch::id).containsExactly("R0", "R1");
    assertThat(state(runs.get(1), "od").times()).containsExactly(0, 6, 12);
  }

  @Test
  void anOverviewOfTheRunsGivesEachItsFeedsStrength() {
    String sheet =
        "Time (h),OD,Glucose (g/L),Volume (L),Feed (L/h)\n0,1,9,1,0.1\n2,3,5,1.2,0.2\n4,8,2,1.6,0.1\n";
    lab.file(
            "overview.csv",
            "Run,Start date,Temp,Feed glucose (g/L)\na,2026-01-05,30,400\nb,2026-01-12,32,550\n")
        .file("b.csv", sheet);
    assertThat(read(sheet))
        .extracting(run -> run.conditions().get("glucose_in_feed").held(0))
        .containsExactly(400.0, 550.0);
    assertThat(states()).containsExactly("od", "glucose", "volume");
  }

  @Test
  void oddFilesAreLeftOutAndBlamed() {
    String run = "Time (h),OD,Feed (mL/h)\n0,1,3\n4,6,2\n";
    lab.file("b.csv", run)
        .file("c.csv", run.replace("6,2", "6,2,5"))
        .file("d.xlsx", "PK\3\4")
        .file("e.csv", "Time (h),OD\n0,1\n4,2\n");
    assertThat(read(run)).extracting(Batch::id).containsExactly("a", "b");
    assertThat(draft.files())
        .extracting(FileUse::use)
        .satisfiesExactly(
            use -> assertThat(use).isEqualTo("batch \"a\""),
            use -> assertThat(use).isEqualTo("batch \"b\""),
            use -> assertThat(use).contains("line 3: it has 4 cells"),
            use -> assertThat(use).contains("damaged"),
            use -> assertThat(use).startsWith("not used"));
  }

  @Test
  void aSheetCanBeChosen() {
    lab.file("raw.csv", "Run,t,X,Feed\nr,0,1,7\nr,4,2,7\n")
        .file("clean.csv", "Run,t,X,Feed\nr,0,1,3\nr,4,2,3\n");
    assertThat(feed(read(DraftHints.NONE.withSheet("clean")).get(0), 1)).containsExactly(3);
    assertThatThrownBy(() -> read(DraftHints.NONE.withSheet("claen")))
        .hasMessageContaining("Did you mean \"clean\"?");
  }

  @Test
  void aHandKeptSheetGetsDosesASampleAndEachBatchsFeedStrength() {
    List<Batch> batches =
        read(
            "Run,Day,VCD,Glucose (g/L),Titer (mg/L),Volume (L),Bolus (mL),Sample volume (mL),Glucose in feed (g/L)\n"
                + rows(
                    10,
                    i ->
                        "r%s,Day %s,%s,%s,%s,1.%s,%s,15,%s"
                            .formatted(
                                i / 5,
                                i % 5,
                                1 + i * i,
                                6 - i % 3,
                                40 * (i % 5),
                                i % 5,
                                i % 2 == 0 ? "" : 30,
                                300 + 100 * (i / 5))));
    assertThat(lab.process.actions().get(0).dose()).isTrue();
    assertThat(lab.process.grid().times()).containsExactly(0, 24, 48, 72, 96);
    assertThat(lab.process.vessel().orElseThrow().sample()).isEqualTo(15);
    assertThat(batches.get(0).actions().get(0).times()).containsExactly(24, 72);
    assertThat(batches)
        .extracting(it -> lab.process.under(it.conditions()).content(0, 1, 0))
        .containsExactly(300.0, 400.0);
  }

  @Test
  void hintsGivePartsUnitsContentsAndPrices() {
    lab.file("a.csv", "t,A,B,C,D,E\n0,1,9,500,20,4\n4,3,5,580,10,7\n8,8,2,620,10,5\n");
    read(
        DraftHints.NONE
            .withPart("C", ColumnPart.VOLUME)
            .withPart("D", ColumnPart.RATE)
            .withPart("E", ColumnPart.UNUSED)
            .withUnit("A", "g/L")
            .withUnit("C", "mL")
            .withUnit("D", "mL/h")
            .withContent("D", "B", 400)
            .withPrice("A", 2)
            .withPrice("D", 0.1));
    assertThat(states()).containsExactly("a", "b", "c");
    assertThat(lab.process.balance().orElseThrow().contents()[0]).containsExactly(0, 400, 0);
    assertThat(lab.process.definition())
        .containsEntry("reward", "0.002 * a * c - 0.1 * total(feed)");
  }
}
