package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OUTSIDE;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNKNOWN;
import static dev.qtrace.viewer.facts.Activity.Extent.EARLIER_CALL;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Trait.UNCOUNTED;
import static dev.qtrace.viewer.facts.Resource.Type.INITIALIZER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.graph.Vertex;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Pass 3. Which waits can still end, at one moment.
 *
 * <p>A vertex is live if waits on it have lately ended, or if one of its providers is live: a thread that runs, does I/O or
 * sleeps, or one that waits on a live vertex. Providers that have ended are struck first. So a wait is stuck exactly if nothing
 * live can be reached from it, and then its root is a terminal component of what can be reached: a vertex with no provider left,
 * or else a cycle.
 */
public final class Liveness {
    /** A thread is stuck only if it has stood in one place for this long. */
    private static final long STILL = SUSTAINED - CLOCK_SLACK;

    /** A provider's own wait, or with none the work that is queued in a pool. */
    private record Edge(Node node, @Nullable Activity standing, Provider.Evidence evidence) {}

    private record State(boolean live, List<Edge> stuck, List<Provider> ended) {}

    /** How the search came to a vertex. */
    private record Visit(Edge edge, @Nullable Visit from) {}

    private final Graph graph;
    private final Facts facts;
    private final Span lately;
    private final Map<Vertex, State> states = new HashMap<>();

    public Liveness(Graph graph, long moment) {
        this.graph = graph;
        this.facts = graph.facts();
        this.lately = new Span(moment - STILL, moment);
    }

    /** Empty if the episode's waits can still end. */
    public Optional<Root> rootOf(Episode episode) {
        List<Activity> standing = Activity.threads(episode.waits()).stream()
                .flatMap(thread -> standing(thread).stream())
                .filter(wait -> graph.needs().nodeOfAny(wait).equals(episode.node()))
                .toList();
        if (standing.isEmpty() && !episode.waits().isEmpty()) {
            return Optional.empty();
        }
        Edge first = new Edge(episode.node(), Activity.longest(standing).orElse(null), OWNER);
        Deque<Visit> frontier = new ArrayDeque<>(List.of(new Visit(first, null)));
        Set<Vertex> reached = new HashSet<>(Set.of(vertex(first)));
        List<Visit> ends = new ArrayList<>();
        while (!frontier.isEmpty()) {
            Visit visit = frontier.remove();
            State state = state(visit.edge);
            if (state.live) {
                // So is all that leads here, which the next search need not find out again.
                for (Visit way = visit; way != null; way = way.from) {
                    states.put(vertex(way.edge), state);
                }
                return Optional.empty();
            }
            // A provider that threw is the cause, whoever else stands by.
            if (state.stuck.isEmpty() || state.ended.stream().anyMatch(Provider::threw)) {
                ends.add(visit);
            }
            state.stuck.stream()
                    .filter(edge -> reached.add(vertex(edge)))
                    .forEach(edge -> frontier.add(new Visit(edge, visit)));
        }
        return Optional.of(ends.stream()
                .max(Comparator.comparingInt(visit -> certainty(state(visit.edge))))
                .map(visit -> ended(episode, standing, visit))
                .orElseGet(() -> cycle(episode, standing, first)));
    }

    private static int certainty(State state) {
        return state.ended.stream().anyMatch(Provider::threw) ? 2 : state.ended.isEmpty() ? 0 : 1;
    }

    private Root ended(Episode episode, List<Activity> victims, Visit end) {
        List<Edge> edges = new ArrayList<>();
        for (Visit visit = end; visit != null; visit = visit.from) {
            edges.add(visit.edge);
        }
        Collections.reverse(edges);
        List<Provider> ended = state(end.edge).ended;
        Provider.Evidence evidence = ended.stream()
                .map(provider -> provider.threw() ? SEEN : provider.evidence())
                .reduce(GUESS, Provider.Evidence::stronger);
        // That no thread is in some line of a library does not show that anything has ended.
        boolean known = evidence.isSeen()
                || ended.stream()
                        .anyMatch(one -> one.thread() != null || facts.code().isIn(one.call()));
        return new Root(episode, known ? ENDED : UNKNOWN, steps(edges, victims, evidence), 0, ended, List.of());
    }

    /** Every vertex in reach has a stuck provider, so a walk comes back to itself. It goes as far as it can first. */
    private Root cycle(Episode episode, List<Activity> victims, Edge first) {
        List<Edge> edges = new ArrayList<>();
        Map<Vertex, Integer> indexes = new HashMap<>();
        Edge next = first;
        while (indexes.putIfAbsent(vertex(next), edges.size()) == null) {
            edges.add(next);
            next = Collections.max(
                    state(next).stuck,
                    Comparator.comparingInt(edge -> indexes.getOrDefault(vertex(edge), Integer.MAX_VALUE)));
        }
        int start = Objects.requireNonNull(indexes.get(vertex(next)));
        List<Step> path = steps(edges, victims, next.evidence);
        // Of those who wait at the cycle's first vertex, only those that close it are in it.
        Step entry = path.get(start);
        List<Activity> closing = waitsBehind(edges.get(edges.size() - 1), vertex(next));
        path.set(start, new Step(entry.node(), closing, entry.evidence()));
        return new Root(episode, CYCLE, path, start, List.of(), List.of());
    }

    private List<Step> steps(List<Edge> edges, List<Activity> victims, Provider.Evidence last) {
        List<Step> path = new ArrayList<>();
        for (int index = 0; index < edges.size(); index++) {
            Vertex vertex = vertex(edges.get(index));
            List<Activity> waits = index == 0 ? victims : waitsBehind(edges.get(index - 1), vertex);
            path.add(new Step(vertex.node(), waits, index + 1 < edges.size() ? edges.get(index + 1).evidence : last));
        }
        return path;
    }

    /** The waits at {@code vertex} of the providers that {@code from} leads to. */
    private List<Activity> waitsBehind(Edge from, Vertex vertex) {
        return state(from).stuck.stream()
                .filter(edge -> vertex(edge).equals(vertex))
                .flatMap(edge -> Stream.ofNullable(edge.standing))
                .distinct()
                .toList();
    }

    private Vertex vertex(Edge edge) {
        return graph.vertex(edge.node, edge.standing);
    }

    private State state(Edge edge) {
        return states.computeIfAbsent(vertex(edge), unused -> {
            Resource resource = edge.node.resource();
            boolean live = hasMoved(edge);
            List<Edge> stuck = new ArrayList<>();
            List<Provider> ended = new ArrayList<>();
            for (Provider provider :
                    live ? List.<Provider>of() : graph.providers(edge.node, edge.standing, lately.last(CLOCK_SLACK))) {
                JvmThread thread = provider.thread();
                if (provider.pool() != null) {
                    stuck.add(new Edge(new Node(provider.pool(), Need.ROOM), null, provider.evidence()));
                } else if (thread != null && isPresent(provider, thread)) {
                    Optional<Activity> wait = standing(thread)
                            .filter(own -> !((own.waitsOn(resource) || own.isTimed())
                                    && edge.node.need() == Need.ROOM
                                    && graph.needs().isIdle(own)
                                    && resource.hasSides()));
                    wait.ifPresent(own -> stuck.add(new Edge(graph.needs().nodeOfAny(own), own, provider.evidence())));
                    live |= wait.isEmpty();
                } else if (thread == null || provider.evidence().isSeen()) {
                    Optional<Resource> pool = thread == null || provider.exit() != null || provider.evidence() == OWNER
                            ? Optional.empty()
                            : facts.poolOf(thread);
                    // A task that has left may be among those that are queued, or be due to run again.
                    pool.filter(own -> Graph.hasQueuedTasks(own, lately) && !own.equals(resource))
                            .ifPresentOrElse(
                                    own -> stuck.add(new Edge(new Node(own, Need.ROOM), null, GUESS)),
                                    () -> ended.add(provider));
                    live |= provider.evidence() == OUTSIDE
                            || pool.filter(own ->
                                            own.is(SCHEDULED) && own.flows().depthAt(lately.end()) > 0)
                                    .isPresent();
                }
            }
            return new State(live, stuck, ended);
        });
    }

    /** Waiters share a lock, and a folded resource stands for many, so there another waiter's progress says nothing. */
    private boolean hasMoved(Edge edge) {
        Resource resource = edge.node.resource();
        Need need = edge.node.need();
        Activity wait = edge.standing;
        if (need == Need.LOCK
                || (need == Need.WORK && resource.is(POOL) && resource.is(SCHEDULED))
                || (!resource.hasSides() && need == Need.RESULT && wait != null && wait.isOneCall())) {
            return false;
        }
        Count progress = resource.hasSides() && need != Need.ROOM ? ARRIVALS : COMPLETIONS;
        return resource.is(UNCOUNTED)
                || resource.flows().during(lately).stream()
                        .anyMatch(flow -> flow.get(progress) > 0
                                && flow.span().end() - Math.min(flow.span().duration(), CLOCK_SLACK) / 2
                                        > lately.start())
                || (!resource.hasSides()
                        && resource.uses().stream()
                                .anyMatch(use -> lately.contains(use.span().end())
                                        && (wait == null || !use.thread().equals(wait.thread()))));
    }

    /** A provider that was seen, and of which nothing is known lately, is taken to be still at its work. */
    private boolean isPresent(Provider provider, JvmThread thread) {
        boolean exited = provider.exitTime() <= lately.end();
        List<Activity> recent = facts.activities(thread, lately);
        recent =
                recent.isEmpty() ? facts.position(thread, lately.end()).stream().toList() : recent;
        if (recent.isEmpty() || !facts.isAlive(thread, lately.end())) {
            return provider.evidence().isSeen() && !exited && facts.isAlive(thread, lately.end());
        }
        return recent.stream()
                .anyMatch(activity -> provider.serves().test(activity)
                        && (!exited || !provider.call().isEmpty() || provider.evidence() != SEEN));
    }

    /**
     * The wait in which the thread has stood lately. */
    private Optional<Activity> standing(JvmThread thread) {
        Span before = new Span(Long.MIN_VALUE / 2, lately.end());
        return facts.position(thread, lately.end())
                .filter(at -> at.extent() == EARLIER_CALL || at.span().overlap(before) >= STILL)
                .filter(at -> at.waitsFor() != null
                        ? at.isOneCall() || isOneWait(at, at.waitsFor())
                        : at.isOneCall() && (at.doing() == Doing.FILE || at.peer() != null));
    }

    /** Samples alone show one wait only if it has a timeout or an owner, or if no long wait is known of such a thread or resource: else they may be of many short waits. */
    private static boolean isOneWait(Activity samples, Activity.Wait wait) {
        Resource resource = wait.resource();
        boolean unwatched = samples.thread().virtual() || (resource.id() == 0 && wait.need() == Need.RESULT);
        return samples.isTimed()
                || wait.owner() != null
                || unwatched
                || resource.hasSides()
                || resource.is(INITIALIZER);
    }
}
