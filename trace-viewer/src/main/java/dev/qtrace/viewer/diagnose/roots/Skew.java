package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNEVEN;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** A consumer that falls behind may only be sent most of the work. */
public final class Skew {
    /** A queue gets more than its share if this many times the mean of its siblings arrives. */
    private static final int TIMES_THE_MEAN = 2;

    private Skew() {}

    /** The root, which ends at busy consumers, with another end if their queue's siblings have time to spare. */
    static Root of(Facts facts, Root root) {
        Span span = root.span();
        Flows flows = root.lastResource().flows();
        List<Flows> siblings = siblings(facts, root.lastResource()).stream()
                .map(Resource::flows)
                .toList();
        long spare =
                siblings.stream().filter(sibling -> sibling.meanDepth(span) < 1).count();
        // Without counts, a consumer that gets most of the work looks the same as one that is slower than the others.
        if (flows.total(ARRIVALS) == 0 && spare > 0 && !root.cause().typical().isOneCallOf(STANDSTILL)) {
            return root.rated(INFO);
        }
        long toSiblings =
                siblings.stream().mapToLong(other -> other.sum(ARRIVALS, span)).sum();
        long served = flows.sum(COMPLETIONS, span);
        boolean uneven = flows.sum(ARRIVALS, span) * siblings.size() > TIMES_THE_MEAN * toSiblings
                && spare * 2 > siblings.size()
                && siblings.stream().allMatch(other -> other.sum(COMPLETIONS, span) * NEARLY_ALL < served);
        return uneven ? new Root(root.episode(), UNEVEN, root.path(), 0, root.providers(), root.causes()) : root;
    }

    /**
     * The other queues that are filled by the same line, and emptied by the same line. If there are some, that line chooses, and
     * the queues that it never chose count too, if their consumers are of the same pool.
     */
    public static List<Resource> siblings(Facts facts, Resource queue) {
        Optional<Frame> fills = line(facts, queue, GIVES);
        Optional<Frame> takes = line(facts, queue, TAKES);
        List<Resource> alike = facts.resources().stream()
                .filter(other -> !other.equals(queue) && other.className().equals(queue.className()))
                .filter(other -> line(facts, other, TAKES).equals(takes))
                .toList();
        Predicate<Resource> chosen = other -> line(facts, other, GIVES).equals(fills)
                && !Collections.disjoint(other.users(GIVES), queue.users(GIVES));
        Predicate<Resource> unused = other ->
                other.flows().total(ARRIVALS) < STEADY_FLOW && pools(other).equals(pools(queue));
        boolean chooses = fills.isPresent() && alike.stream().anyMatch(chosen);
        return chooses ? alike.stream().filter(chosen.or(unused)).toList() : List.of();
    }

    private static Optional<Frame> line(Facts facts, Resource queue, Use.Side side) {
        return queue.calls(side)
                .max(Comparator.comparingLong(Use.Call::samples))
                .flatMap(call -> facts.code().place(call.stack()));
    }

    private static Set<String> pools(Resource queue) {
        return queue.users(TAKES).stream()
                .map(thread -> ThreadNames.poolOf(thread.name()))
                .collect(Collectors.toSet());
    }
}
