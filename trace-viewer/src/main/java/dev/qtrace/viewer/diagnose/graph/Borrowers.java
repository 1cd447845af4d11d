package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Loan;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The releasers of a semaphore or a pool of resources. */
final class Borrowers {
    private final WaitGraph graph;
    private final Model model;

    Borrowers(WaitGraph graph) {
        this.graph = graph;
        this.model = graph.model();
    }

    /** Who has taken and not given back. Where a permit travels with a task, whoever is in the code that releases it. */
    Releasers holders(TracedQueue waitedOn, List<Sighting> waits, Span span) {
        TracedQueue pool =
                waitedOn.within().filter(outer -> !waitedOn.isSemaphore()).orElse(waitedOn);
        ReleasingCode code = new ReleasingCode(
                waits,
                Usage.sites(pool, Role.PRODUCER)
                        .filter(site -> !site.op().matches("add|<init>")
                                || !pool.definition().order().equals("unknown"))
                        .map(CallSite::stack),
                pool.code("producer"));
        List<Loan> loans = Usage.travels(pool)
                ? List.of()
                : pool.loans().stream()
                        .filter(loan -> loan.span().overlap(span) > 0)
                        .toList();
        List<Sighting> active = new ArrayList<>();
        Set<TracedThread> gone = new LinkedHashSet<>();
        for (Loan loan : loans) {
            Optional<Frame> taker = ResourcePools.taker(model, pool, loan.stack());
            List<Sighting> held = loan
                    .thread()
                    .whereabouts(new Span(
                            Math.max(span.start(), loan.span().start()),
                            Math.min(span.end(), loan.span().end())))
                    .stream()
                    .filter(seen -> !graph.isIdle(seen))
                    .filter(seen -> loan.returned()
                            || taker.map(frame -> isPast(frame, seen, waitedOn)).orElse(true))
                    .toList();
            active.addAll(held);
            if (held.isEmpty() && !loan.returned()) {
                gone.add(loan.thread());
            }
        }
        if (gone.size() > active.stream().map(Sighting::thread).distinct().count() || !active.isEmpty()) {
            return new Releasers(active, List.copyOf(gone), code.places(), false, null);
        }
        List<Code> takes = pool.code("consumer");
        List<Sighting> inside = graph.present(
                graph.whereabouts(model.threads(), span).stream()
                        .filter(seen -> !graph.isIdle(seen) && code.encloses(seen.stack(), takes))
                        .toList(),
                span);
        TracedQueue carrier = inside.isEmpty() && Usage.travels(pool)
                ? waits.stream()
                        .findFirst()
                        .flatMap(wait -> Usage.lastSubmittedTo(model, wait))
                        .filter(next -> next.depth() > 0)
                        .orElse(null)
                : null;
        List<TracedThread> earlier = inside.isEmpty() ? pool.threads(Role.PRODUCER) : List.of();
        return new Releasers(
                inside,
                earlier,
                code.places(),
                Usage.sites(pool, Role.PRODUCER).findAny().isEmpty(),
                carrier);
    }

    /** Still in the call that took a resource, and not back at its start to ask for the next. */
    private static boolean isPast(Frame taker, Sighting seen, TracedQueue pool) {
        return seen.stack().has(frame -> frame.sameMethod(taker) && (frame.line() > taker.line() || !seen.isIn(pool)));
    }
}
