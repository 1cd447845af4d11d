package dev.qtrace.viewer.diagnose.blame;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A queue's consumers during an episode: who they were and where their time went. */
public final class Consumers {
    private final Model model;
    private final Blame blame;
    private final TracedQueue queue;
    private final Span span;
    private final List<TracedThread> threads;
    private final Profile profile;

    public Consumers(Model model, TracedQueue queue, Span span) {
        this.model = model;
        this.blame = new Blame(model);
        this.queue = queue;
        this.span = span;
        List<TracedThread> present = queue.uses(Role.CONSUMER).stream()
                .filter(link -> link.span(Role.CONSUMER).start() <= span.end()
                        && link.thread().isAliveAt(span.start()))
                .map(QueueUse::thread)
                .filter(Set.copyOf(Usage.consumers(queue))::contains)
                .toList();
        Profile all = working(present, span);
        if (all.isEmpty()) {
            // A short burst is over before sampling starts, but the consumers are still working it off.
            all = working(present, new Span(span.start(), span.end() + Thresholds.SUSTAINED));
        }
        // A server's pool also runs its acceptors and selectors, which never come back for another task.
        Set<TracedThread> inApplication = all.entries().stream()
                .filter(entry -> entry.frame() != null)
                .flatMap(entry -> entry.threads().stream())
                .collect(Collectors.toSet());
        this.threads = inApplication.isEmpty()
                ? present
                : present.stream().filter(inApplication::contains).toList();
        this.profile = Profile.of(
                all.sightings().stream()
                        .filter(seen -> inApplication.isEmpty() || inApplication.contains(seen.thread()))
                        .toList(),
                model.application());
    }

    private Profile working(List<TracedThread> consumers, Span during) {
        return model.profile(
                consumers,
                during,
                seen -> !(seen.isIn(queue) && (seen.reason() == Reason.EMPTY || seen.reason() == Reason.DELAY)));
    }

    public List<TracedThread> threads() {
        return threads;
    }

    public Profile profile() {
        return profile;
    }

    /** The mean number that were alive, and at least 1. */
    double meanCount() {
        double nanos = 0;
        for (TracedThread thread : threads) {
            long from = Objects.requireNonNull(queue.use(thread))
                    .span(Role.CONSUMER)
                    .start();
            nanos +=
                    span.overlap(new Span(from, thread.death().map(Ending::time).orElse(span.end())));
        }
        return Math.max(1, span.share(nanos));
    }

    /** Their largest share of time, in the application's code if a fair part of it was there. */
    public Optional<Profile.Entry> top() {
        return profile.entries().stream()
                .filter(entry -> entry.frame() != null && entry.share() >= Thresholds.MINOR_SHARE)
                .findFirst()
                .or(() -> profile.entries().stream().findFirst());
    }

    public Culprit culprit() {
        Optional<Culprit> sampled = top().map(entry -> blame.entry(
                subject() + " spent " + Figures.percent(entry.share()) + " of "
                        + (threads.size() == 1 ? "its" : "their") + " time in",
                entry));
        Optional<Culprit> taking = blame.busiestSite(
                sampled.isEmpty()
                        ? "No sample shows what its consumers did. They take from it in"
                        : "Its consumers were mostly elsewhere. They take from it in",
                queue,
                Totals::dequeued,
                site -> site.role() == Role.CONSUMER);
        return sampled.filter(culprit -> culprit.frame() != null)
                .or(() -> taking.filter(culprit -> culprit.frame() != null))
                .orElseGet(() -> blame.orCreator(sampled.orElseGet(() -> Culprit.unknown(threads)), queue));
    }

    private String subject() {
        if (queue.uses(Role.CONSUMER).stream().allMatch(QueueUse::isInferred)) {
            return ThreadNames.of(threads) + ", inferred from the bytecode to take from it,";
        }
        return threads.size() == 1 && !threads.get(0).isGroup()
                ? "Its one consumer, " + threads.get(0).name() + ","
                : "Its consumers, " + ThreadNames.of(threads) + ",";
    }

    /** Whom they waited for, what else took their time, and which task it was. */
    public List<String> evidence() {
        List<String> evidence = new ArrayList<>();
        top().ifPresent(top -> {
            awaited(top.typical()).ifPresent(evidence::add);
            profile.entries().stream()
                    .filter(entry ->
                            !entry.equals(top) && entry.frame() != null && entry.share() >= Thresholds.HELD_BACK)
                    .forEach(entry -> evidence.add("Another " + Figures.percent(entry.share()) + " went on "
                            + entry.frame() + ", " + blame.doing(entry.typical()) + "."));
            task(top.typical()).ifPresent(evidence::add);
        });
        return evidence;
    }

    private Optional<String> awaited(Sighting waiting) {
        TracedThread owner = waiting.owner();
        if (owner == null) {
            return Optional.empty();
        }
        String who = waiting.doing() == Doing.LOCK ? "The lock was held by " : "That was a wait for ";
        return Optional.of(model.profile(List.of(owner), span, seen -> seen.doing() != Doing.LOCK).entries().stream()
                .filter(entry -> entry.frame() != null)
                .findFirst()
                .map(entry -> who + owner.name() + ", which was in " + entry.frame() + ", "
                        + blame.doing(entry.typical()) + ".")
                .orElse(who + owner.name() + "."));
    }

    private Optional<String> task(Sighting running) {
        String task = running.task();
        if (task == null || !Usage.isWorkQueue(model, queue)) {
            return Optional.empty();
        }
        int lambda = task.indexOf("$$Lambda");
        String name = lambda < 0 ? task : "a lambda in " + task.substring(0, lambda);
        return blame.busiestSite(
                        "",
                        queue,
                        Totals::enqueued,
                        site -> site.role() == Role.PRODUCER && task.equals(site.element()))
                .map(Culprit::frame)
                .map(frame -> "The task is " + name + ", submitted at " + frame + ".")
                .or(() -> Optional.of("The task is " + name + ".")
                        .filter(unused -> Usage.isApplicationClass(model, task)));
    }
}
