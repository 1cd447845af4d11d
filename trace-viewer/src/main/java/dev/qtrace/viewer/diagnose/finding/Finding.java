package dev.qtrace.viewer.diagnose.finding;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;

import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One root, with all that it holds up.
 *
 * @param on null if no resource with a name is involved
 * @param span its worst episode, or where only their number makes it an alarm, from the first to the last
 * @param waiting the threads that suffer
 * @param consequences other resources that are in trouble only because of this
 * @param chain who waits on what, the victims first; the culprit's threads come after its last step
 */
public record Finding(
        Kind kind,
        Severity severity,
        @Nullable Resource on,
        Span span,
        String summary,
        Culprit culprit,
        List<JvmThread> waiting,
        List<String> evidence,
        String advice,
        List<Resource> consequences,
        List<ChainStep> chain,
        Support support) {

    /**
     * What a finding rests on.
     *
     * @param seen whether every edge from the victims to the culprit was seen; if not, some were inferred
     * @param share the share of the delay that rests on the culprit; negative if unknown
     * @param episodes oldest first
     */
    public record Support(boolean seen, double share, List<Span> episodes) {
        public int occurrences() {
            return episodes.size();
        }
    }

    /** Null if it is on a semaphore or another blocker. */
    public @Nullable Resource queue() {
        return on != null && on.isQueue() ? on : null;
    }

    /** Null if it is on a queue. */
    public @Nullable Resource blocker() {
        return queue() == null ? on : null;
    }

    /** {@code slow consumer on "parsed"}. */
    public String title() {
        return on == null ? kind.words() : kind.words() + " on " + on.quoted();
    }

    public boolean isAlarm() {
        return severity != INFO;
    }

    /** Its resource and its consequences. */
    public Stream<Resource> resources() {
        return Stream.concat(Stream.ofNullable(on), consequences.stream());
    }

    /** Every thread that it names, the culprit's first. */
    public Stream<JvmThread> threads() {
        Stream<JvmThread> linked = chain.stream().flatMap(step -> step.threads().stream());
        return Stream.concat(Stream.concat(culprit.threads().stream(), linked), waiting.stream());
    }
}
