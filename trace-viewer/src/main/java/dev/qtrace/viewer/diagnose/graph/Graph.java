package dev.qtrace.viewer.diagnose.graph;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Resource.Type.PROCESS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Peer;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Pass 2. The edges from a wait to those who can end it. {@link #row} is the one table that knows the types of resource. */
public final class Graph {
    private final Facts facts;
    private final Needs needs;
    private final Users users;
    private final Holders holders;
    private final Signallers signallers;
    private final Map<Vertex, List<Provider>> known = new HashMap<>();

    public Graph(Facts facts, Needs needs) {
        this.facts = facts;
        this.needs = needs;
        users = new Users(facts, needs, facts.code());
        signallers = new Signallers(facts, users, facts.code());
        holders = new Holders(facts, needs, users, signallers);
    }

    public Facts facts() {
        return facts;
    }

    public Needs needs() {
        return needs;
    }

    /** {@code wait} is null where work waits and no thread does. */
    public Vertex vertex(Node node, @Nullable Activity wait) {
        if (wait == null || (node.resource().hasSides() && node.need() != Need.LEASE)) {
            return new Vertex(node, null, null, null);
        }
        Activity.Wait what = wait.waitsFor();
        Frame line = facts.code().place(wait.stack()).or(wait.stack()::caller).orElse(null);
        return new Vertex(node, wait.owner(), what == null ? null : what.queuedIn(), line);
    }

    /** Any one of them can end the wait in {@code span}. Some may have ended, which the next pass finds out. */
    public List<Provider> providers(Node node, @Nullable Activity wait, Span span) {
        List<Provider> all = known.computeIfAbsent(vertex(node, wait), vertex -> row(vertex, wait));
        return all.stream()
                .filter(one -> one.pool() == null ? one.during().overlap(span) > 0 : hasQueuedTasks(one.pool(), span))
                .map(one -> wait != null && hasMovedOn(one, node.resource(), wait) ? one.away() : one)
                .toList();
    }

    /** Whether the provider has since begun another task, or completed another of these futures, and so does not have the awaited one. */
    private boolean hasMovedOn(Provider provider, Resource future, Activity wait) {
        JvmThread thread = provider.thread();
        if (thread == null
                || provider.evidence() == OWNER
                || !future.is(Resource.Type.FUTURE)
                || wait.span().end() < facts.end()) {
            return false;
        }
        boolean task = future.is(Resource.Trait.ONE_TASK);
        Predicate<Facts.Link> completed = link ->
                link.resource().equals(future) && facts.code().isIn(link.use().lastStack());
        long since = Math.max(wait.span().laterHalf().start(), wait.span().start() + SUSTAINED);
        return facts.links(thread, task ? TAKES : GIVES)
                .anyMatch(
                        link -> link.use().span().end() > since && (task || (!wait.isTimed() && completed.test(link))));
    }

    /** Where nothing is known of its depth, it may have. */
    public static boolean hasQueuedTasks(Resource pool, Span span) {
        return (pool.flows().all().isEmpty() || pool.flows().meanDepth(span.laterHalf()) >= MOSTLY)
                && pool.flows().threads(NANOS_IDLE, span.laterHalf()) < MOSTLY;
    }

    private List<Provider> row(Vertex vertex, @Nullable Activity wait) {
        Resource resource = vertex.node().resource();
        Need need = vertex.node().need();
        if (need == Need.TIME || need == Need.RUN) {
            return List.of(Provider.OUTSIDE);
        }
        if (need == Need.LEASE) {
            return holders.ofLeases(resource, wait);
        }
        if (resource.hasSides() && need == Need.RESULT && wait != null) {
            return Stream.concat(users.of(resource, GIVES).stream(), signallers.ofItsTask(resource, wait).stream())
                    // Whoever waits for a reply in the same call is another caller.
                    .filter(provider -> provider.serving(facts, wait.span())
                            .noneMatch(other -> other.stack().equals(wait.stack())))
                    .toList();
        }
        if (resource.hasSides()) {
            return need == Need.LOCK
                    ? holders.ofQueueLock(resource)
                    : users.of(resource, need == Need.ROOM ? TAKES : GIVES);
        }
        if (wait == null) {
            Stream<JvmThread> timers = resource.overdue().stream().flatMap(late -> Stream.ofNullable(late.thread()));
            return Provider.each(OWNER, timers, activity -> true);
        }
        return switch (resource.type()) {
            case MONITOR -> holders.ofMonitor(wait);
            case LOCK -> holders.ofLock(resource, wait);
            case INITIALIZER -> holders.ofInitializer(wait);
            case PROCESS, PEER -> wait.peer() == null ? ofChild(wait) : ofPeer(wait.peer(), wait);
            default -> signallers.of(resource, wait);
        };
    }

    /** A pool serves the port that it calls if that port has a connection for each worker besides the one that the worker made. */
    private List<Provider> ofPeer(Peer peer, Activity wait) {
        return List.of(facts.poolOf(wait.thread())
                .filter(pool -> hasQueuedTasks(pool, wait.span())
                        && peer.connectionsHere() >= 2 * pool.users(TAKES).size())
                .filter(pool -> pool.stacks(GIVES).noneMatch(facts.code()::isIn))
                .map(pool -> Provider.of(GUESS, pool))
                .orElse(Provider.OUTSIDE));
    }

    /** A child process whose output lies unread cannot go on, and the thread that should read it is the one that waits for it. */
    private List<Provider> ofChild(Activity wait) {
        boolean forProcess = wait.waitsFor() != null;
        boolean unread = (forProcess || (wait.doing() == Doing.FILE && wait.isOneCall()))
                && facts.resources(PROCESS)
                        .flatMap(process -> process.overdue().stream())
                        .anyMatch(full -> full.span().end() >= wait.span().end() - SUSTAINED
                                && full.span().duration() >= SUSTAINED - CLOCK_SLACK
                                && (full.thread() == null
                                        ? forProcess || wait.isOwn()
                                        : wait.thread().equals(full.thread())));
        return List.of(unread ? Provider.of(SEEN, wait.thread(), wait.stack(), activity -> true) : Provider.OUTSIDE);
    }
}
