package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One node on the way from the victims to the root, and the waits there. There are none where only work waits. */
public record Step(Node node, List<Activity> waits, Provider.Evidence evidence) {
    public Optional<Activity> longest() {
        return Activity.longest(waits);
    }

    static List<Step> append(List<Step> path, Step step) {
        return Stream.concat(path.stream(), Stream.of(step)).toList();
    }

    /** Those that were seen to wait, and those whose counts show that they waited or were refused in {@code span}. */
    public List<JvmThread> victims(Span span) {
        Stream<JvmThread> counted = node.resource().uses(node.need() == Need.ROOM ? GIVES : TAKES).stream()
                .filter(use -> node.need() != Need.LOCK
                        && node.need().isLimit()
                        && (use.waited() || use.misses() > 0)
                        && use.span().overlap(span) > 0)
                .map(Use::thread);
        return Stream.concat(waits.stream().map(Activity::thread), counted)
                .distinct()
                .toList();
    }

    public Resource resource() {
        return node.resource();
    }

    public Need need() {
        return node.need();
    }

    /** Whether what waits here is a task in a pool, and no thread. */
    public boolean isQueuedTask() {
        return waits.isEmpty() && resource().is(POOL);
    }
}
