package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ROOM;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Count.REFUSALS;
import static dev.qtrace.viewer.facts.Resource.Trait.DEPTH_ONLY;
import static dev.qtrace.viewer.facts.Resource.Type.INITIALIZER;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Resource.Type.PROCESS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.roots.Analysis;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What to do about each kind of finding. */
final class Advice {
    /** Consumers are sized to be busy 80% of the time. Closer to 100%, any unevenness queues up. */
    private static final double TARGET_UTILISATION = 0.8;

    private final Facts facts;
    private final Root root;
    private final Step subject;
    private final Resource resource;
    private final Flows flows;
    private final Span span;
    private final Culprit culprit;

    Advice(Facts facts, Root root, Step subject, Culprit culprit) {
        this.facts = facts;
        this.root = root;
        this.subject = subject;
        this.culprit = culprit;
        resource = subject.node().resource();
        flows = resource.flows();
        span = root.episode().span();
    }

    String of(Kind kind) {
        boolean threw = root.thrower().isPresent();
        String earlier =
                facts.source().fromTheStart() ? "" : " To see how it began, trace from the start with -javaagent.";
        return switch (kind) {
            case DEADLOCK -> ofDeadlock();
            case POOL_STARVATION ->
                "More threads only put this off. Give the inner tasks a pool of their own, or chain them without waiting.";
            case POOL_EXHAUSTED ->
                switch (root.end()) {
                    case CYCLE -> "Pass on the one that the caller has, or give it back before taking another.";
                    case ENDED ->
                        "A higher limit only puts this off. Give each one back in a finally block, on every path.";
                    case UNKNOWN, RESTING ->
                        "Look for a path that does not give one back, and for slow work between taking and giving back."
                                + earlier;
                    case BUSY ->
                        "They come back only as fast as " + code()
                                + " finishes. Speed it up, or move it out from between taking and giving back."
                                + (subject.equals(root.last())
                                        ? " Otherwise raise the limit."
                                        : " A higher limit will not help.");
                };
            case DEAD_CONSUMER ->
                threw
                        ? "Mend the cause, and catch exceptions inside the consumer's loop. If it must stop, stop its producers too."
                        : "Find out why it ended. If a consumer must stop, stop its producers too." + earlier;
            case DEAD_PRODUCER ->
                threw
                        ? "Mend the cause. Have the producer tell its consumers in a finally block that it has ended, or restart it."
                        : "If it was meant to end, it must tell its consumers, say with an end marker in a finally block. If not, find out why it ended."
                                + earlier;
            case LOST_SIGNAL ->
                root.end() == CYCLE
                        ? "A signal woke a thread of the wrong side, or was never sent. Use notifyAll, or a condition for each side, and signal after every change."
                        : subject.node().need() == Need.LOCK
                                ? "Its owner never unlocked it. Unlock in a finally block, on every path."
                                : threw
                                        ? "Mend the cause, and release the waiters in a finally block, so that a failure reaches them."
                                        : "Look for a path on which the release is skipped, or comes before the wait begins. Wait with a timeout.";
            case LOCK_CONTENTION -> ofLock();
            case OVERDUE -> "Its thread runs one task at a time. Hand " + code() + " to an executor of its own.";
            case REJECTED ->
                subject.node().need() == Need.LEASE
                        ? "Speed up the work that holds a permit, or raise the limit if what it protects can take more."
                        : span.duration() < SUSTAINED
                                ? "It was a burst: room for " + Figures.count(flows.sum(REFUSALS, span))
                                        + " more would have absorbed it. Or make the producers wait for room."
                                : ofConsumers();
            case SLOW_CONSUMER, BACKLOG ->
                Analysis.isUnread(root) && kind == Kind.BACKLOG
                        ? "That is fine for a collection that is read later. Otherwise its consumer is missing, and it leaks memory."
                        : ofConsumers();
            case STALLED, BUSY_POLL, CAS_CONTENTION, COSTLY_SIZE ->
                root.end() == BUSY || resource.is(PEER)
                        ? "Find out what holds up " + code() + ", and give that call a timeout."
                        : "Look in the log and in a thread dump for the thread that should end the wait, and wait with a timeout."
                                + earlier;
        };
    }

    static boolean isWithChild(Root root) {
        Resource.Type type = root.last().node().resource().type();
        return type == PROCESS || type == PEER;
    }

    private String code() {
        return culprit.shortMethod("that work");
    }

    private String ofDeadlock() {
        List<Node> nodes = root.cycle().stream().map(Step::node).toList();
        if (isWithChild(root)) {
            return "Read both of its streams while it runs, or redirect them: ProcessBuilder.redirectOutput and redirectErrorStream.";
        }
        if (nodes.stream().anyMatch(node -> node.resource().is(INITIALIZER))) {
            return "A class's static initializer is a lock. Do not wait for other threads in one, and do not let two refer to each other.";
        }
        if (nodes.stream().anyMatch(node -> node.need() == Need.LOCK)) {
            return nodes.stream().anyMatch(node -> node.resource().isQueue() && node.need() != Need.LOCK)
                    ? "Do not block on a queue while holding a lock that its other side needs: move that call out of the lock."
                    : "Take the locks in one order everywhere, and do not wait for another thread while holding one.";
        }
        return nodes.stream().allMatch(node -> node.need() == Need.ROOM)
                ? "A larger queue only puts this off. Break the loop: make the queue that feeds back unbounded, or use offer there and handle a refusal."
                : "One of these waits must go: keep serving the queue while waiting for the other thread, or give the wait a timeout.";
    }

    private String ofLock() {
        if (!resource.isQueue()) {
            return root.end() != BUSY
                    ? "More threads will not help. Take a thread dump with jstack -l to see who holds it."
                    : "More threads will not help. Move " + code() + " out from under the lock, or do less there.";
        }
        Predicate<Frame> inQueue = frame -> frame.className().equals(resource.className());
        if (culprit.frame() != null
                && culprit.stack().has(inQueue)
                && culprit.stack().above(culprit.frame()).stream().noneMatch(inQueue)) {
            return "The queue calls " + code()
                    + " with its lock held. Make that quick, or do its work before or after the call on the queue.";
        }
        return resource.contention().scans()
                ? resource.contention().lockHeldIn()
                        + " goes through the queue with its lock held. Call it less often, keep a set beside the queue for look-ups, or mark elements as cancelled instead of removing them."
                : "Each operation is short, but there are too many for one lock. Pass elements in batches, or give each consumer a queue of its own."
                        + (resource.className().equals("java.util.concurrent.ArrayBlockingQueue")
                                ? " Or replace it with dev.qtrace.queues.CasRingQueue, which puts and takes without a lock."
                                : "");
    }

    private String ofConsumers() {
        boolean ongoing = root.episode().ongoing();
        if (!resource.isQueue()) {
            return "More room only puts this off. Speed up " + code() + ", run more of it at once, or send it less.";
        }
        if (resource.is(DEPTH_ONLY)) {
            return resource.is(POOL)
                    ? "Speed up " + code() + ", or move blocking work to a pool of its own."
                    : "The collection has no bound, so delay and memory use grow for as long as this lasts. Speed up "
                            + code() + ", or hold the producers back.";
        }
        long margin = Math.min(EPISODE_GAP, span.duration() / 4);
        if (flows.sum(COMPLETIONS, new Span(span.start() + margin, span.end() - (ongoing ? 0 : margin))) == 0) {
            return (ongoing
                            ? "A larger queue would only put this off."
                            : "It took one long pause, not a lack of consumers.")
                    + " Find out what holds up " + code() + ", and give that call a timeout.";
        }
        double served = flows.perSecond(COMPLETIONS, span);
        String larger = !ongoing
                ? (resource.capacity() < 0
                        ? "The queue absorbed it, at the cost of delay."
                        : "It lets up, so a larger queue could absorb it, at the cost of delay.")
                : resource.capacity() < 0 && Wording.symptom(root) == Symptom.GROWING
                        ? "The queue has no bound, so delay and memory use grow for as long as this lasts."
                        : "A larger queue will not help: only " + Figures.rough(served) + " items/s are taken.";
        return larger + " "
                + (root.end() == BUSY && subject.equals(root.last())
                        ? sizing(served)
                        : root.end() == BUSY
                                ? "Its consumers wait for " + code() + ", so speed that up."
                                : "Take more each time, or run the consumer more often.");
    }

    /** The consumers that would be 80% busy: the arrival rate, divided by what one consumer served, divided by 0.8. */
    private String sizing(double served) {
        Activity typical = root.causes().get(0).typical();
        // A server's pool also runs acceptors, which never come back for a task. Consumers that came and went count in
        // part.
        Set<JvmThread> threads = root.causes().stream()
                .filter(cause -> cause.typical().isOwn() == typical.isOwn())
                .flatMap(cause -> cause.threads().stream())
                .collect(Collectors.toSet());
        double count = Math.max(
                1,
                span.share(root.providers().stream()
                        .filter(provider -> threads.contains(provider.thread()))
                        .collect(Collectors.toMap(
                                Provider::thread,
                                provider ->
                                        span.overlap(new Span(provider.during().start(), provider.exitTime())),
                                Math::max))
                        .values()
                        .stream()
                        .reduce(0L, Long::sum)));
        double each = served / Math.max(count * MINOR_SHARE, count - flows.threads(NANOS_IDLE, span));
        double demand = demand();
        // A library's logger or event loop has one thread by design.
        boolean fixed = threads.size() == 1
                && !resource.is(POOL)
                && resource.calls(TAKES).noneMatch(take -> facts.code().isIn(take.stack()));
        if (demand <= served) {
            return "Speed up " + code()
                    + (fixed
                            ? ", or send it less."
                            : ", or add consumers: each one adds about " + Figures.rough(each) + " items/s.");
        }
        if (demand <= each * count * TARGET_UTILISATION) {
            return "The consumers keep up on average, so it is the bursts that need room.";
        }
        String faster = "For the " + Figures.rough(demand) + " items/s that arrive, bring " + code() + " from "
                + Figures.duration(Span.SECOND / each) + " an item down to "
                + Figures.duration(Span.SECOND * count * TARGET_UTILISATION / demand);
        long needed = Math.max(Math.round(count) + 1, (long) Math.ceil(demand / each / TARGET_UTILISATION));
        int cores = facts.source().cpus();
        return faster
                + (fixed
                        ? ", or spread that work over about " + needed + " threads."
                        : cores > 0 && needed > cores && typical.doing() == Doing.CPU
                                ? ". Otherwise it takes about " + needed
                                        + " consumers, each with a core, and the machine has " + cores + "."
                                : ", or run about " + needed + " consumers instead of " + Math.round(count) + ".");
    }

    /** The elements that would arrive each second. Producers that wait show it only while the queue fills; 0 if unknown. */
    private double demand() {
        if (Wording.symptom(root) != Symptom.WAITING) {
            return flows.perSecond(ARRIVALS, span) + flows.perSecond(REFUSALS, span);
        }
        List<Flow> filling = flows.during(new Span(span.start() - SUSTAINED, span.start())).stream()
                .dropWhile(flow -> flow.get(ARRIVALS) == 0)
                .skip(1)
                .toList();
        if (!filling.isEmpty()) {
            return flows.perSecond(ARRIVALS, new Span(filling.get(0).span().start(), span.start()));
        }
        // The closer to always the producers wait, the less their remaining time says.
        double waiting = flows.threads(NANOS_FOR_ROOM, span)
                / Math.max(1, resource.uses(GIVES).size());
        return waiting < NEARLY_ALL ? flows.perSecond(ARRIVALS, span) / (1 - waiting) : 0;
    }
}
