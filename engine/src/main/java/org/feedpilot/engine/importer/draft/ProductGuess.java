package org.feedpilot.engine.importer.draft;

import static org.feedpilot.engine.importer.draft.Vocabulary.BIOMASS;
import static org.feedpilot.engine.importer.draft.Vocabulary.BY_PRODUCT;
import static org.feedpilot.engine.importer.draft.Vocabulary.DERIVED;
import static org.feedpilot.engine.importer.draft.Vocabulary.ENVIRONMENT;
import static org.feedpilot.engine.importer.draft.Vocabulary.NITROGEN;
import static org.feedpilot.engine.importer.draft.Vocabulary.PRODUCT;
import static org.feedpilot.engine.importer.draft.Vocabulary.SUBSTRATE;
import static org.feedpilot.engine.importer.draft.Vocabulary.UTILITY;
import static org.feedpilot.engine.importer.draft.Vocabulary.VOLUME;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/** Picks the state to maximise. */
record ProductGuess(Function<TableField, String> units) {
  /** Something that rises: by its name a product, or else whatever is made, or else the cells. */
  TableField among(List<TableField> states) {
    return Collections.min(
        states,
        Comparator.comparing(
                (TableField it) ->
                    it.is(VOLUME)
                        || (it.is(UTILITY)
                            && !it.is(PRODUCT)
                            && !FeedGuess.isConcentration(units.apply(it))))
            .thenComparing(it -> !it.trend.rises())
            .thenComparing(it -> !it.is(PRODUCT))
            .thenComparing(it -> !isMade(it))
            .thenComparing(it -> !it.is(BIOMASS))
            .thenComparing(it -> it.is(SUBSTRATE) || it.is(ENVIRONMENT))
            .thenComparing(it -> it.is(BY_PRODUCT) || it.is(NITROGEN)));
  }

  /** A concentration that rises from nothing, and by its name is none of the usual states. */
  private boolean isMade(TableField field) {
    return field.trend.startsAtZero()
        && (units.apply(field).isEmpty() || FeedGuess.isConcentration(units.apply(field)))
        && !Vocabulary.isFamiliar(field.name)
        && !field.is(ENVIRONMENT)
        && !field.is(DERIVED);
  }
}
