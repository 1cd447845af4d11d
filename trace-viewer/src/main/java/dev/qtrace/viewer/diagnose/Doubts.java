package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.blame.Sizing;
import dev.qtrace.viewer.diagnose.signs.Contents;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Cap;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.Optional;

/** What speaks against an all-clear, beside findings and unexplained waits. */
final class Doubts {
    private Doubts() {}

    static Optional<String> of(Model model) {
        return model.capsHit().stream()
                .findFirst()
                .map(Cap::words)
                .or(() -> Optional.of("damaged lines were skipped")
                        .filter(unused -> model.summary().damagedLines() > 0))
                .or(() -> model.queues().stream()
                        .filter(queue -> endsWithALongLine(model, queue))
                        .findFirst()
                        .map(queue -> "work is still waiting in \"" + queue.name() + "\""))
                .or(() -> Optional.of("the heap was not surveyed in full")
                        .filter(unused -> model.isAttached() && !model.isSurveyedInFull()))
                .or(() -> Optional.of("no probe was installed").filter(unused -> model.hasNotice("no-probes")))
                .or(() -> model.allQueues().stream()
                        .filter(queue -> queue.definition().uncounted())
                        .findFirst()
                        .map(queue -> "the use of \"" + queue.name() + "\" was not counted"));
    }

    /** It may be a burst that will clear, or a backlog too young or uneven to show its trend. A stock stays level. */
    private static boolean endsWithALongLine(Model model, TracedQueue queue) {
        Span last = queue.life().last(Thresholds.SUSTAINED);
        double depth = queue.series().depthAt(last.end());
        double served = Sizing.served(queue, last);
        return depth >= Thresholds.BACKLOG_DEPTH
                && served > 0
                && queue.series()
                                .share(
                                        queue.life().last(Thresholds.STALLED),
                                        slice -> slice.depth() < depth * Thresholds.CLEARED)
                        > 0
                && depth / served * Span.SECOND >= Thresholds.STANDING_DELAY
                && queue.life().end() >= model.span().end() - Thresholds.CLOCK_SLACK
                && !queue.isSemaphore()
                && !Episodes.consumersIdle(queue.series().totals(last), last)
                && Contents.of(model, queue) == Contents.WORK;
    }
}
