package org.feedpilot.engine.importer.draft;

import java.util.List;
import java.util.regex.Pattern;
import org.feedpilot.engine.importer.header.ColumnNames;

/** What labs call things. Each pattern is matched against a name's {@link ColumnNames#words}. */
enum Vocabulary {
  FEED(
      ".*(feed|\\bfed\\b|pump|inflow|zufuhr|zulauf|zugabe|futter|aliment|voeding|补料|流加|bolus|\\bdos(e|ing|age)|\\badd(ed|ition)).*|subst? \\w|f( ?(s|in|[a-d1-4]))?( (cum|tot|sum).*)?|q ?(in|s)|u\\d?|v[a-d]"),
  DOSE(".*\\b(bolus|doses?|shots?|pulses?)\\b.*"),
  RATE(".*\\b((feed|flow|zufuhr|zulauf)?rate|flow|speed|sp|setpoint|debit|caudal|portata)\\b.*"),
  /** When or how to feed, and not how much. */
  SCHEDULE(".*\\b(start|stop|end|mode|status|type|interval|strategy|regime|group|arm)\\b.*"),
  /** What is left in a feed's bottle. */
  BOTTLE(".*\\b(weight|balance|scale|bottle|remaining|left|waage)\\b.*"),
  /** Pumped or blown in, but no food. */
  UTILITY(
      ".*(\\b(base|air|gas|[cn]?o2|n2|naoh|koh|alkali|lauge|water|harvest|out|waste)\\b|(?<!amino )\\bacid\\b|foam|aerat|cool|heat|temp|dump).*"),
  SAMPLE(".*\\b(sampl\\w*|removed|withdraw\\w*|drawn|probe\\w*)\\b.*"),
  PRODUCT(
      ".*(titer|titre|producto?\\b|produ(kt|it|to)|prodotto|效价|产物|citr|protein|antibod|igg|\\bmab\\b|penicillin|enzym|activity|gfp).*|c? ?p"),
  BIOMASS(
      "(?!.*dead).*(biomas|trockenmasse|\\bbtm\\b|菌[浓体]|dcw|cdw|vcd|vcc|viable (cell|dens)|cells|cell (dens|conc|count|dry)|dry (cell )?(weight|mass)|\\bod ?(\\d*|cx|au)\\b|backscatter).*|c? ?xv?"),
  SUBSTRATE(
      ".*(glu[ck]|糖|\\bglc\\d?|sugar|sucrose|xylose|sub?strat|residual|gl[iy]cer(ol|in)|methanol|meoh).*|oil|c? ?s"),
  NITROGEN(".*(nitrogen|ammoni|glutamine|\\bgln\\d?|\\bnh[34]).*"),
  BY_PRODUCT(".*(\\bethanol|acetate|lactate|\\blac\\b|\\betoh|dead).*"),
  VOLUME(".*(volume|\\bvol\\b).*|v|v ?[lr]"),
  /** Readings that show the culture's activity, where there are no assays. */
  RESPIRATION("(.* )?(p?do2?|po2|dissolved oxygen.*|our|otr|cer|ctr|x?co2( out)?)"),
  OFF_GAS_CO2("(.* )?([xy] ?)?(co ?2 ?(out)?|carbon dioxide|cer|ctr|cpr)( .*)?"),
  OFF_GAS_O2("(.* )?([xy] ?)?(o ?2 ?(out)?|oxygen|our|otr)( .*)?"),
  /** A gas that is in the broth or on its way there. */
  SUPPLIED(
      ".*\\b(in|inlet|dissolved|d|p|do|sat\\w*|flow|spar\\w*|supply|mix|valve|enrich\\w*)\\b.*"),
  BASE(".*\\b(base|naoh|koh|nh4 ?oh|alkali|lauge)\\b.*"),
  CAPACITANCE(".*(capacitance|permittivity).*"),
  /** Set or controlled, and so nothing to maximise. */
  ENVIRONMENT(
      ".*(\\b(ph|t|n|do|po2|rpm|orp|redox|weight)\\b|temp|stir|agit|pressure|oxygen|osmo|viability).*"),
  DERIVED(".*\\b(total|yield|specific|productivity|ratio|rate|consumed|uptake)\\b.*"),
  /** Says something of another column. */
  AUXILIARY(".*\\b(sd|std\\w*|sem|err(or)?|cv|raw|sp|setpoint|dilution)\\b.*"),
  COUNTER(
      "(.* )?(cycle|index|idx|row|id|no|nr|number|counter|scan|record|seq\\w*|point|step|phase|flag|ref|replicate|rep)|unnamed.*|sample|"),
  /** A time that is not that of the row. */
  OTHER_TIME(
      ".*\\b(doubling|lag|retention|residence|induction|start|stop|end|harvest|analysis|remaining)\\b.*"),
  INOCULATION(".*\\binoc\\w* (date )?time\\d*"),
  /** The column of results, in a table that says elsewhere what they are. */
  VALUE("values?|results?|readings?|(mess)?wert|pv|y|amp 1"),
  VARIABLE(
      "(variable|parameter|test|analyte|tag|signal|channel|sensor|measurement|filterset|assay|compound|property|quantity)( name| id)?|name");

  static final List<Vocabulary> STATES =
      List.of(PRODUCT, BIOMASS, SUBSTRATE, NITROGEN, BY_PRODUCT, VOLUME);

  static final List<Vocabulary> MEASUREMENTS = List.of(OFF_GAS_CO2, OFF_GAS_O2, BASE, CAPACITANCE);

  private final Pattern pattern;

  Vocabulary(String pattern) {
    this.pattern = Pattern.compile(pattern);
  }

  /** A controller's "PV" or "Value" after a name adds nothing to it. */
  boolean has(String name) {
    return pattern
        .matcher(ColumnNames.words(name).replaceFirst("(?<=.) (v?pv|value)$", ""))
        .matches();
  }

  /** Whether the name is that of a feed, or of something that a culture holds. */
  static boolean isFamiliar(String name) {
    return FEED.has(name) || STATES.stream().anyMatch(it -> it.has(name));
  }
}
