package dev.qtrace.viewer.diagnose.blame;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Loan;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The threads that had a pool's resources while it was exhausted, and where they took them. */
public final class Holders {
    public static final String UNKNOWN = "The trace does not show who has the resources.";

    private final Model model;
    private final Blame blame;
    private final TracedQueue pool;
    private final Span span;

    /** One taking of resources, weighted by how long they were kept. */
    private record Taking(TracedThread thread, CallStack stack, double weight, boolean kept) {}

    private final List<Taking> takings;

    public Holders(Model model, TracedQueue pool, Span span, List<Loan> loans) {
        this.model = model;
        this.blame = new Blame(model);
        this.pool = pool;
        this.span = span;
        List<Taking> recorded = loans.stream()
                .filter(loan -> !loan.stack().isEmpty())
                .map(loan -> new Taking(
                        loan.thread(),
                        loan.stack(),
                        loan.span().overlap(span),
                        !loan.returned() && span.end() - loan.span().start() >= Thresholds.SUSTAINED))
                .toList();
        // Counts that began late say nothing of who took a resource before.
        this.takings = Stream.<Supplier<List<Taking>>>of(() -> recorded, this::sampled, this::unbalanced, this::oneWay)
                .limit(pool.definition().partial() ? 2 : Long.MAX_VALUE)
                .map(Supplier::get)
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** Not every loan is recorded, but a thread that is further on in the method where it borrows likely has one. */
    private List<Taking> sampled() {
        List<Taking> found = new ArrayList<>();
        for (QueueUse link : pool.uses(Role.CONSUMER)) {
            for (CallSite site : link.sites(Role.CONSUMER)) {
                taker(site.stack())
                        .ifPresent(frame -> link.thread().sightings(span).stream()
                                .filter(seen -> isPast(frame, seen))
                                .forEach(seen ->
                                        found.add(new Taking(link.thread(), site.stack(), seen.weight(), false))));
            }
        }
        return found;
    }

    private boolean isPast(Frame taker, Sighting seen) {
        return seen.stack()
                .innermost(taker::sameMethod)
                .filter(now -> now.line() > taker.line()
                        || (now.line() == taker.line()
                                && !(isBorrowing(seen) && taker(seen.stack()).equals(Optional.of(taker)))))
                .isPresent();
    }

    /** The methods that take and were never seen to give back. A pool that makes a new resource dequeues nothing. */
    private List<Taking> oneWay() {
        List<CallSite> returns = Usage.sites(pool, Role.PRODUCER).toList();
        return pool.uses(Role.CONSUMER).stream()
                .flatMap(link -> link.sites(Role.CONSUMER).stream()
                        .filter(site -> site.samples() > 1
                                || link.thread()
                                        .waitAt(site.firstTime() + Thresholds.CLOCK_SLACK)
                                        .isEmpty())
                        .filter(site -> taker(site.stack())
                                .filter(frame -> returns.stream()
                                        .noneMatch(back -> back.stack().isInside(frame)))
                                .isPresent())
                        .filter(site -> site.firstTime() <= span.start() + Thresholds.CLOCK_SLACK)
                        .map(site -> new Taking(link.thread(), site.stack(), site.samples(), false)))
                .toList();
    }

    /** Those who took more than they gave back. */
    private List<Taking> unbalanced() {
        return pool.uses(Role.CONSUMER).stream()
                .filter(link -> link.totals().dequeued() > link.totals().enqueued())
                .flatMap(link -> link.sites(Role.CONSUMER).stream()
                        .limit(1)
                        .map(site -> new Taking(
                                link.thread(),
                                site.stack(),
                                link.totals().dequeued() - link.totals().enqueued(),
                                false)))
                .toList();
    }

    private boolean isBorrowing(Sighting seen) {
        TracedQueue queue = seen.queue();
        return queue != null && queue.within().orElse(queue).equals(pool);
    }

    public Optional<Frame> taker(CallStack stack) {
        return ResourcePools.taker(model, pool, stack);
    }

    private List<Taking> worst() {
        return takings.stream()
                .collect(Collectors.groupingBy(
                        taking -> taker(taking.stack()).map(Frame::method), LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .max(Comparator.comparingDouble(
                        group -> group.stream().mapToDouble(Taking::weight).sum()))
                .orElse(List.of());
    }

    public Optional<Culprit> culprit() {
        List<Taking> worst = worst();
        List<TracedThread> threads =
                worst.stream().map(Taking::thread).distinct().toList();
        long kept = worst.stream().filter(Taking::kept).count();
        String lead = ThreadNames.of(threads)
                + (kept > 0
                        ? " took " + Figures.count(kept, "resource")
                                + (stillInCall(taker(worst.get(0).stack()).orElse(null), threads) < Thresholds.HELD_BACK
                                        ? ", and never gave " + (kept == 1 ? "it" : "them") + " back, in"
                                        : ", not yet given back, in")
                        : " had them longest, and took them in");
        return worst.stream()
                .max(Comparator.comparingDouble(Taking::weight))
                .map(taking -> new Culprit(lead, threads, taker(taking.stack()).orElse(null), taking.stack(), null));
    }

    /** The share of its threads' time that was spent further on in the method that took them. */
    private double stillInCall(@Nullable Frame taker, List<TracedThread> threads) {
        return model.profile(threads, span, seen -> true).share(seen -> taker != null && isPast(taker, seen));
    }

    private boolean leaks(Culprit culprit) {
        long kept = worst().stream().filter(Taking::kept).count();
        boolean noneReturns =
                pool.series().totals(span.last(span.duration() / 2)).enqueued() == 0;
        return (kept > 0 || noneReturns) && stillInCall(culprit.frame(), culprit.threads()) < Thresholds.HELD_BACK;
    }

    private boolean borrowsTwice(Culprit culprit) {
        Frame frame = culprit.frame();
        return frame != null
                && !leaks(culprit)
                && model.profile(culprit.threads(), span, seen -> true)
                                .share(seen -> isBorrowing(seen) && isPast(frame, seen))
                        >= Thresholds.MOSTLY;
    }

    public List<String> evidence(Culprit culprit) {
        if (takings.isEmpty() || culprit.frame() == null) {
            return List.of(UNKNOWN);
        }
        if (leaks(culprit)) {
            return List.of("The call that took them is over, so they have likely leaked.");
        }
        if (borrowsTwice(culprit)) {
            return List.of("While holding one they wait for a second, so none comes back.");
        }
        return model.profile(culprit.threads(), span, seen -> !isBorrowing(seen)).entries().stream()
                .filter(entry -> entry.frame() != null)
                .limit(1)
                .map(entry -> "Meanwhile they were in " + entry.frame() + ", " + blame.doing(entry.typical()) + ".")
                .toList();
    }

    public String advice(Culprit culprit) {
        if (takings.isEmpty() || culprit.frame() == null) {
            return "Trace from the start to see who takes them. Look for a path that does not give one back.";
        }
        String code = culprit.shortMethod("");
        if (leaks(culprit)) {
            return "A larger pool only puts this off. Give the resource back on every path out of " + code
                    + ", in a finally block or with try-with-resources.";
        }
        if (borrowsTwice(culprit)) {
            return "Pass on the resource that " + code + " already has, or give it back before taking another.";
        }
        return "Keep each resource for less time: move slow work in " + code
                + " out from between taking and giving back. Otherwise enlarge the pool, and make sure that every path gives back.";
    }
}
