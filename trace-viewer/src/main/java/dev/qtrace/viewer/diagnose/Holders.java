package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.model.CallSite;
import dev.qtrace.viewer.model.CallStack;
import dev.qtrace.viewer.model.Figures;
import dev.qtrace.viewer.model.Frame;
import dev.qtrace.viewer.model.Link;
import dev.qtrace.viewer.model.Loan;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.Role;
import dev.qtrace.viewer.model.Sighting;
import dev.qtrace.viewer.model.Span;
import dev.qtrace.viewer.model.ThreadNames;
import dev.qtrace.viewer.model.TracedQueue;
import dev.qtrace.viewer.model.TracedThread;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** The threads that had a pool's resources while it was exhausted, and where they took them. */
final class Holders {
    private final Model model;
    private final Blame blame;
    private final TracedQueue pool;
    private final Span span;

    /** One taking of resources, weighted by how long they were kept. */
    private record Taking(TracedThread thread, CallStack stack, double weight, boolean kept) {}

    private final List<Taking> takings;

    Holders(Model model, TracedQueue pool, Span span, List<Loan> loans) {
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
        List<Taking> found = recorded.isEmpty() ? sampled() : recorded;
        this.takings = found.isEmpty() ? unbalanced() : found;
    }

    /** Short loans are not recorded, but a borrower that is inside the method where it borrows, and not waiting, has one. */
    private List<Taking> sampled() {
        List<Taking> found = new ArrayList<>();
        for (Link link : pool.links(Role.CONSUMER)) {
            for (CallSite site : link.sites(Role.CONSUMER)) {
                taker(site.stack())
                        .ifPresent(frame -> link.thread().sightings(span).stream()
                                .filter(seen ->
                                        !isBorrowing(seen) && seen.stack().isInside(frame))
                                .forEach(seen ->
                                        found.add(new Taking(link.thread(), site.stack(), seen.weight(), false))));
            }
        }
        return found;
    }

    /** Failing that, those who took more than they gave back. */
    private List<Taking> unbalanced() {
        return pool.links(Role.CONSUMER).stream()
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

    /** The innermost frame of the application outside its own pool's code, which every borrower passes through. */
    Optional<Frame> taker(CallStack stack) {
        String owner = pool.creator()
                .map(Frame::className)
                .filter(name -> Frame.simpleName(name).matches(".*(Pool|DataSource)"))
                .orElse("");
        List<Frame> outside = stack.frames().stream()
                .dropWhile(frame -> !model.application().owns(frame)
                        || Usage.isBorrowing(frame)
                        || frame.className().equals(owner))
                .toList();
        return model.application()
                .innermost(new CallStack(outside))
                .filter(frame -> !frame.methodName().startsWith("lambda$")
                        || model.application().innermost(stack).equals(Optional.of(frame)))
                .or(() -> model.application().innermost(stack));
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

    Optional<Culprit> culprit() {
        List<Taking> worst = worst();
        List<TracedThread> threads =
                worst.stream().map(Taking::thread).distinct().toList();
        long kept = worst.stream().filter(Taking::kept).count();
        String lead = ThreadNames.of(threads)
                + (kept > 0
                        ? " took " + Figures.count(kept, "resource") + ", and never gave " + (kept == 1 ? "it" : "them")
                                + " back, in"
                        : " kept them longest, after taking them in");
        return worst.stream()
                .max(Comparator.comparingDouble(Taking::weight))
                .map(taking -> new Culprit(lead, threads, taker(taking.stack()).orElse(null), taking.stack(), null));
    }

    private Profile whileHolding(Culprit culprit) {
        Frame frame = culprit.frame();
        return model.profile(
                culprit.threads(), span, seen -> frame != null && seen.stack().isInside(frame));
    }

    private boolean leaks(Culprit culprit) {
        List<Taking> worst = worst();
        long kept = worst.stream().filter(Taking::kept).count();
        return kept > 0
                && (kept > culprit.threads().size() || whileHolding(culprit).isEmpty());
    }

    private boolean borrowsTwice(Culprit culprit) {
        return !leaks(culprit)
                && worst().stream()
                        .anyMatch(taking -> taking.thread()
                                .lastSighting(span)
                                .filter(seen -> taking.kept()
                                        && isBorrowing(seen)
                                        && !seen.stack()
                                                .innermost(model.application()::owns)
                                                .isEmpty()
                                        && !applicationFrames(seen.stack()).equals(applicationFrames(taking.stack()))
                                        && seen.stack().isInside(Objects.requireNonNull(culprit.frame())))
                                .isPresent());
    }

    private List<Frame> applicationFrames(CallStack stack) {
        return stack.frames().stream().filter(model.application()::owns).toList();
    }

    List<String> evidence(Culprit culprit) {
        if (takings.isEmpty() || culprit.frame() == null) {
            return List.of("The trace does not show who has the resources.");
        }
        if (leaks(culprit)) {
            return List.of("That call has since returned or been made again, so they have likely leaked.");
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

    String advice(Culprit culprit) {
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
