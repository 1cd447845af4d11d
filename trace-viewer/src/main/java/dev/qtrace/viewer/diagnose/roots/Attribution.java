package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNKNOWN;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Type.QUEUE;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Pass 4. Passes the delay of an episode along all edges, until it rests on threads that run, sleep or do I/O.
 *
 * <p>The episode is cut into slots. In each, the delay of a vertex is shared among what its providers did in that slot. What a
 * provider spent waiting goes on to that vertex in the same way. Sums by the application's method give the causes.
 */
public final class Attribution {
    private static final long SLOT = 50 * Span.MILLISECOND;
    private static final int MOST_SLOTS = 200;
    private static final int MOST_STEPS = 12;

    /** A smaller share of the delay is not followed further. */
    private static final double NEGLIGIBLE = 0.02;

    /** Why delay rests where it does. */
    private enum Rest {
        WORK,
        /** The provider sleeps in its own loop. */
        PAUSE,
        /** The provider has nothing to do, or is outside the code that provides. */
        AWAY,
        /** Nothing is known of what the providers of this wait did. */
        UNEXPLAINED
    }

    private record Share(List<Step> path, Activity activity, Rest rest, double delay) {
        boolean isWork() {
            return rest == Rest.WORK || rest == Rest.UNEXPLAINED;
        }

        Share times(double factor) {
            return new Share(path, activity, rest, delay * factor);
        }
    }

    private final Graph graph;
    private final Facts facts;
    private final OwnClock ownClock;
    private final Episode episode;
    private final Span window;
    private final long slot;

    public Attribution(Graph graph, OwnClock ownClock, Episode episode) {
        this.graph = graph;
        this.facts = graph.facts();
        this.ownClock = ownClock;
        this.episode = episode;
        // A short burst is over before sampling starts, but the consumers are still working it off.
        Span span = episode.span();
        window = episode.symptom() == Symptom.REFUSED && span.duration() < SUSTAINED
                ? new Span(span.start(), span.end() + SUSTAINED)
                : span;
        slot = Math.max(SLOT, window.duration() / MOST_SLOTS);
    }

    public Root root() {
        Node node = episode.node();
        IdentityHashMap<Activity, Double> victims = new IdentityHashMap<>();
        double waited = Activity.nanos(episode.waits(), window);
        episode.waits().forEach(wait -> victims.put(wait, wait.span().overlap(window) / waited));
        List<Share> shares = node.resource().hasSides() || victims.isEmpty()
                ? passOn(node, episode.waits(), evenly(1), List.of())
                : follow(node, episode.waits(), victims, List.of());
        List<Share> work = shares.stream().filter(Share::isWork).toList();
        List<Provider> providers = providers(node, episode.waits());
        List<Provider> lost = lost(providers, work);
        if (!lost.isEmpty()) {
            return new Root(episode, ENDED, List.of(new Step(node, episode.waits(), SEEN)), 0, lost, List.of());
        }
        // Requests for a resource wait for its holders, and not for the threads that hand it on.
        boolean borrowers = new Lending(node.resource(), facts.code()).holdsBorrowers();
        if (!borrowers
                && !shares.isEmpty()
                && sum(work) <= sum(shares) * (1 - NEARLY_ALL)
                && ownClock.excuses(episode)) {
            return new Root(episode, RESTING, shares.get(0).path, 0, providers, List.of());
        }
        // A pause in the application's code that does not excuse the episode is where its time goes.
        boolean nothingTaken = episode.symptom() == Symptom.REFUSED && episode.sum(COMPLETIONS) == 0;
        List<Share> blamed = sum(work) >= sum(shares) * MOSTLY
                ? work
                : shares.stream()
                        .filter(share -> share.rest != Rest.AWAY && (share.isWork() || !nothingTaken))
                        .toList();
        if (blamed.isEmpty() || (borrowers && work.stream().noneMatch(share -> share.activity.isOwn()))) {
            return new Root(episode, UNKNOWN, List.of(new Step(node, episode.waits(), GUESS)), 0, providers, List.of());
        }
        return busy(blamed);
    }

    private Root busy(List<Share> shares) {
        double total = sum(shares);
        // A library's frames are blamed only if next to nothing rests on the application's.
        List<Group<Share>> methods =
                new ArrayList<>(Group.of(shares, share -> facts.code().method(share.activity.stack()), Share::delay));
        methods.sort(Comparator.comparing(
                method -> !method.first().activity.isOwn() || method.weight() < total * MINOR_SHARE));
        List<Cause> causes = new ArrayList<>();
        for (Group<Share> method : methods) {
            List<Share> doing = heaviest(method.items(), share -> share.activity.doing());
            List<Share> alike = heaviest(doing, share -> share.activity.stack());
            List<JvmThread> threads = Activity.threads(
                    method.items().stream().map(Share::activity).toList());
            causes.add(new Cause(alike.get(alike.size() - 1).activity, threads, method.weight() / total));
        }
        Function<Share, Object> nodes =
                share -> share.path.stream().map(Step::node).toList();
        Share top = heaviest(methods.get(0).items(), nodes).get(0);
        Step last = top.path.get(top.path.size() - 1);
        Root.End end = top.rest == Rest.UNEXPLAINED ? UNKNOWN : BUSY;
        return new Root(episode, end, top.path, 0, providers(last.node(), last.waits()), causes);
    }

    /**
     * The providers whose loss is the cause, though others are still at work: a fair share of the consumers that died of
     * exceptions, or most of the leases, which their takers have left behind.
     */
    private List<Provider> lost(List<Provider> providers, List<Share> work) {
        long end = window.end();
        if (episode.need() == Need.LEASE) {
            List<Provider> leaked = providers.stream()
                    .filter(lease -> lease.evidence() == OWNER
                            && lease.thread() != null
                            && lease.during().end() >= facts.end()
                            && lease.during().duration() >= SUSTAINED)
                    .filter(lease -> lease.isAway(facts, window.last(SUSTAINED)))
                    .toList();
            Stream<JvmThread> holders = work.stream()
                    .filter(share -> share.path.size() > 1 || share.rest == Rest.WORK)
                    .map(share -> share.activity.thread());
            return leaked.size() > holders.distinct().count() ? leaked : List.of();
        }
        List<Provider> threads =
                providers.stream().filter(provider -> provider.thread() != null).toList();
        List<Provider> died = threads.stream()
                .filter(provider -> provider.threw() && provider.exitTime() <= end)
                .toList();
        // A thread that began after a death has taken the place of the dead one.
        long first = died.stream().mapToLong(Provider::exitTime).min().orElse(end);
        long replaced = threads.stream()
                .filter(provider -> provider.during().start() + CLOCK_SLACK > first)
                .count();
        boolean many = died.size() - replaced >= (threads.size() - replaced) * FAIR_SHARE;
        return many && episode.need() == Need.ROOM && episode.resource().is(QUEUE) ? died : List.of();
    }

    /** Passes on the delay that these waits carry. Waits with different owners have different providers. */
    private List<Share> follow(
            Node node, List<Activity> waits, IdentityHashMap<Activity, Double> carried, List<Step> path) {

        List<Share> shares = new ArrayList<>();
        for (List<Activity> alike : Group.by(waits, wait -> graph.vertex(node, wait))) {
            double[] delay = evenly(0);
            alike.forEach(wait -> forEachSlot(
                    wait,
                    (index, nanos) -> delay[index] += carried.getOrDefault(wait, 0.0)
                            * nanos
                            / wait.span().overlap(window)));
            passOn(node, alike, delay, path).forEach(share -> {
                List<Step> joined = new ArrayList<>(share.path);
                joined.set(
                        path.size(),
                        new Step(node, waits, joined.get(path.size()).evidence()));
                shares.add(new Share(joined, share.activity, share.rest, share.delay));
            });
        }
        // Samples are sparse, so what some vertices explain is taken to hold for the rest.
        double factor = sum(waits, carried) / sum(shares);
        return shares.stream().map(share -> share.times(factor)).toList();
    }

    /** Shares the delay of one vertex among its best known providers. Empty if none of them was seen. */
    private List<Share> passOn(Node node, List<Activity> waits, double[] delay, List<Step> before) {
        Map<Provider.Evidence, List<Provider>> ranked = providers(node, waits).stream()
                .collect(Collectors.groupingBy(Provider::evidence, TreeMap::new, Collectors.toList()));
        List<Share> pauses = List.of();
        for (Map.Entry<Provider.Evidence, List<Provider>> rank : ranked.entrySet()) {
            List<Step> path = Step.append(before, new Step(node, waits, rank.getKey()));
            List<Share> shares = rank.getValue().stream()
                    .flatMap(provider -> Stream.ofNullable(provider.pool()))
                    .findFirst()
                    .filter(pool ->
                            path.stream().noneMatch(step -> step.resource().equals(pool)))
                    .map(pool -> passOn(new Node(pool, Need.ROOM), List.of(), delay, path))
                    .orElseGet(() -> share(rank.getValue(), delay, path));
            if (shares.stream().anyMatch(Share::isWork)) {
                return shares;
            }
            pauses = pauses.isEmpty() ? shares : pauses;
        }
        return pauses;
    }

    private List<Share> share(List<Provider> providers, double[] delay, List<Step> path) {
        Node node = path.get(path.size() - 1).node();
        Set<Node> behind = path.stream().map(Step::node).collect(Collectors.toSet());
        IdentityHashMap<Activity, Rest> rests = new IdentityHashMap<>();
        IdentityHashMap<Activity, Double> weights = new IdentityHashMap<>();
        List<Activity> activities = new ArrayList<>();
        double[] supply = evenly(0);
        for (Provider provider : providers) {
            for (Activity activity : provider.activities(facts, window)) {
                boolean serves = provider.serves().test(activity);
                boolean elsewhere = !serves && provider.evidence() == SEEN && node.need() != Need.LOCK;
                boolean waitsHere = behind.contains(graph.needs().node(activity))
                        || (activity.waitsOn(node.resource())
                                && node.resource().hasSides()
                                && graph.needs().isIdle(activity));
                if ((serves || elsewhere)
                        && !waitsHere
                        && activity.span().overlap(provider.during()) > 0
                        && weights.putIfAbsent(activity, 0.0) == null) {
                    activities.add(activity);
                    forEachSlot(activity, (index, nanos) -> supply[index] += nanos);
                    boolean pauses = elsewhere || ownClock.isPause(activity, provider, episode, node);
                    Rest pause = !elsewhere && activity.doing() == Doing.SLEEP ? Rest.PAUSE : Rest.AWAY;
                    rests.put(activity, pauses ? pause : Rest.WORK);
                }
            }
        }
        // A queue's providers serve all the time, so where the two were never sampled at once, any of their samples
        // will do.
        double anyTime = node.resource().hasSides() && node.need() != Need.LOCK
                ? Arrays.stream(delay).sum() * NEGLIGIBLE / delay.length
                : 0;
        activities.forEach(activity -> forEachSlot(
                activity,
                (index, nanos) ->
                        weights.merge(activity, (delay[index] + anyTime) * nanos / supply[index], Double::sum)));
        double explained = sum(activities, weights);
        double factor = Arrays.stream(delay).sum() / explained;
        weights.replaceAll((activity, weight) -> weight * factor);
        List<Share> shares = new ArrayList<>();
        Map<Node, List<Activity>> onward = new LinkedHashMap<>();
        // Who holds is about now: holders that were last seen long ago explain nothing.
        boolean current = node.need() != Need.LEASE
                || activities.stream().anyMatch(activity -> activity.span().overlap(window.laterHalf()) > 0);
        for (Activity activity : (explained > 0 && current) ? activities : List.<Activity>of()) {
            Rest rest = rests.getOrDefault(activity, Rest.WORK);
            Node next = graph.needs().node(activity);
            if (next != null && !next.need().isIdleness() && rest == Rest.WORK) {
                onward.computeIfAbsent(next, unused -> new ArrayList<>()).add(activity);
            } else {
                shares.add(new Share(path, activity, rest, weights.getOrDefault(activity, 0.0)));
            }
        }
        onward.forEach((next, waits) -> shares.addAll(beyond(next, waits, weights, path)));
        return shares.stream().filter(share -> share.delay > 0).toList();
    }

    /** Where the providers of a provider's wait are idle, unseen or a library's own threads, the delay rests on that wait. */
    private List<Share> beyond(
            Node node, List<Activity> waits, IdentityHashMap<Activity, Double> carried, List<Step> path) {
        double delay = sum(waits, carried);
        boolean followed = delay >= NEGLIGIBLE && path.size() < MOST_STEPS;
        List<Share> further = followed ? follow(node, waits, carried, path) : List.of();
        List<Share> work = further.stream()
                .filter(share -> share.isWork() && (node.need().isLimit() || share.activity.isOwn()))
                .toList();
        if (sum(work) > sum(further) * (1 - NEARLY_ALL)) {
            return work.stream().map(share -> share.times(delay / sum(work))).toList();
        }
        boolean unexplained = further.isEmpty() && followed && node.need().isLimit();
        List<Step> end = unexplained ? Step.append(path, new Step(node, waits, GUESS)) : path;
        return waits.stream()
                .map(wait -> new Share(
                        end, wait, unexplained ? Rest.UNEXPLAINED : Rest.WORK, carried.getOrDefault(wait, 0.0)))
                .toList();
    }

    private double[] evenly(double total) {
        double[] slots = new double[(int) (window.duration() / slot) + 1];
        Arrays.fill(slots, total / slots.length);
        return slots;
    }

    private void forEachSlot(Activity activity, BiConsumer<Integer, Long> action) {
        long end = Math.min(activity.span().end(), window.end());
        for (long time = Math.max(activity.span().start(), window.start()); time < end; ) {
            int index = (int) ((time - window.start()) / slot);
            long next = Math.min(end, window.start() + (index + 1) * slot);
            action.accept(index, next - time);
            time = next;
        }
    }

    private static List<Share> heaviest(List<Share> shares, Function<Share, Object> key) {
        return Group.of(shares, key, Share::delay).get(0).items();
    }

    private static double sum(List<Activity> activities, IdentityHashMap<Activity, Double> delays) {
        return activities.stream()
                .mapToDouble(one -> delays.getOrDefault(one, 0.0))
                .sum();
    }

    private static double sum(List<Share> shares) {
        return shares.stream().mapToDouble(Share::delay).sum();
    }

    private List<Provider> providers(Node node, List<Activity> waits) {
        return graph.providers(node, Activity.longest(waits).orElse(null), window);
    }
}
