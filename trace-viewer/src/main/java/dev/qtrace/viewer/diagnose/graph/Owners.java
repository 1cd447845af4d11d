package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** The releasers of a blocker that names the thread which has it: a lock, a running task, a joined thread. */
final class Owners {
    private final WaitGraph graph;

    Owners(WaitGraph graph) {
        this.graph = graph;
    }

    /** Each wait names its owner. What counts is where that thread was at the time. */
    Releasers owners(List<Sighting> waits, Span span) {
        Set<Sighting> active = new LinkedHashSet<>();
        Set<TracedThread> gone = new LinkedHashSet<>();
        Set<List<Object>> asked = new HashSet<>();
        for (Sighting wait : waits) {
            TracedThread owner = wait.owner();
            long from = wait.standing() == null ? wait.time() : wait.time() - wait.weight();
            if (owner == null || !asked.add(List.of(owner, from / Thresholds.CLOCK_SLACK, wait.time()))) {
                continue;
            }
            List<Sighting> then = graph.whereabouts(owner, span).stream()
                    .filter(seen -> seen.time() >= from
                            && (seen.standing() == null ? seen.time() : seen.time() - seen.weight()) <= wait.time())
                    .toList();
            if (!owner.isAliveAt(wait.time())
                    || (!then.isEmpty()
                            && graph.isIdle(then.get(then.size() - 1))
                            && then.get(then.size() - 1).standing() != null)) {
                gone.add(owner);
            } else {
                active.addAll(then);
            }
        }
        List<Sighting> staying = graph.present(List.copyOf(active), span);
        active.stream().map(Sighting::thread).filter(owner -> staying.isEmpty()).forEach(gone::add);
        return Releasers.known(staying, List.copyOf(gone));
    }

    /** An owner that stays one while it is in no method that unlocks has left without unlocking. */
    Releasers of(TracedBlocker lock, List<Sighting> waits, Span span) {
        Releasers owners = owners(waits, span);
        if (lock.kind().equals("monitor")) {
            return owners.active().isEmpty()
                    ? Releasers.known(inside(lock, waits, span), List.of())
                    : Releasers.known(owners.active(), List.of());
        }
        List<Code> unlocks = lock.code("releaser");
        if (!lock.kind().equals("lock") || unlocks.isEmpty()) {
            return owners;
        }
        ReleasingCode code = new ReleasingCode(waits, Stream.empty(), unlocks);
        Span end = span.last(Thresholds.SUSTAINED);
        boolean left = !unlocks.get(0).guessed()
                && waits.stream()
                        .anyMatch(wait -> wait.standing() != null
                                && Objects.requireNonNull(wait.standing()).open()
                                && wait.weight() >= Thresholds.SUSTAINED)
                && graph.whereabouts(owners.threads(), end).stream()
                        .noneMatch(seen -> code.holds(seen.stack()) || lock.equals(seen.blockedOn()));
        List<TracedThread> gone = Stream.concat(
                        owners.gone().stream(), left ? owners.threads().stream() : Stream.empty())
                .toList();
        return new Releasers(
                left ? List.of() : owners.active(), gone, gone.isEmpty() ? List.of() : code.places(), false, null);
    }

    /** A monitor is never left held. If its known owners are gone, it has passed to whoever is inside the method now. */
    private List<Sighting> inside(TracedBlocker monitor, List<Sighting> waits, Span span) {
        List<Frame> entries = waits.stream()
                .flatMap(wait -> wait.stack().innermost(frame -> true).stream())
                .distinct()
                .toList();
        return graph.whereabouts(graph.model().threads(), span).stream()
                .filter(seen ->
                        !monitor.equals(seen.blockedOn()) && entries.stream().anyMatch(seen.stack()::isInside))
                .toList();
    }
}
