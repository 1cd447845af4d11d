package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.finding.Severity.CRITICAL;
import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNKNOWN;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Resource.Type.COLLECTION;
import static dev.qtrace.viewer.facts.Resource.Type.COLLECTOR;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes each episode to its root: by liveness if nothing can end its waits, and else by attribution. */
public final class Analysis {
    private static final int SEVERAL = 3;

    /** Past this many steps into deadlocks, further waits for locks are not examined. They would add only more of the same. */
    private static final int MOST_STUCK_STEPS = 1_000;

    /** A snapshot or two can find a few workers all busy by chance, but not this many. */
    private static final int CROWD = 10;

    private final Graph graph;
    private final Facts facts;

    private final Stalls stalls;
    private final Map<List<Object>, List<Episode>> episodesAt;
    private final Map<Long, Liveness> moments = new HashMap<>();
    private final List<Root> roots = new ArrayList<>();
    private final List<Account> accounts = new ArrayList<>();

    public Analysis(Graph graph, List<Episode> episodes) {
        this.graph = graph;
        facts = graph.facts();
        episodesAt =
                episodes.stream().collect(Collectors.groupingBy(episode -> List.of(episode.node(), episode.symptom())));
        OwnClock ownClock = new OwnClock(facts, graph.needs());
        Program program = Program.of(facts);
        stalls = new Stalls(facts, graph, program, ownClock);
        IdleWaits idleWaits = new IdleWaits(graph, program, ownClock);
        int stuckSteps = 0;
        for (Episode episode : episodes) {
            if (episode.symptom() == Symptom.LONG_CALLS) {
                accounts.add(new Account(episode, Account.Reason.NEVER_QUICK));
                continue;
            }
            if (stuckSteps > MOST_STUCK_STEPS && episode.need() == Need.LOCK) {
                continue;
            }
            Optional<Root> stuck = stuck(episode);
            stuckSteps += stuck.filter(root -> root.end() == CYCLE && root.lastNeed() == Need.LOCK)
                    .map(root -> root.path().size())
                    .orElse(0);
            if (episode.symptom() == Symptom.LONG_WAIT) {
                Optional<Root> stall = stalls.of(episode, stuck);
                stall.ifPresent(roots::add);
                Account.Reason reason =
                        stall.isPresent() ? Account.Reason.STUCK : idleWaits.reason(episode, stuck.orElse(null));
                accounts.add(new Account(episode, reason));
            } else {
                Root root = episode.symptom().isAtWork()
                        ? atTheCall(episode, ownClock)
                        : stuck.orElseGet(() -> new Attribution(graph, ownClock, episode).root());
                Optional.of(root)
                        .filter(this::isOwed)
                        .map(this::rated)
                        .map(rated -> Surroundings.of(facts, rated))
                        .ifPresent(roots::add);
            }
        }
    }

    /** One for each episode of owed work, and for each long wait that is stuck. */
    public List<Root> roots() {
        return roots;
    }

    /** One for each long wait. */
    public List<Account> accounts() {
        return accounts;
    }

    /** The threads of such an episode are at work themselves, so the delay rests where they are, unless they wait for another's slow call. */
    private Root atTheCall(Episode episode, OwnClock ownClock) {
        List<Step> path = List.of(new Step(episode.node(), episode.waits(), SEEN));
        double total = Activity.nanos(episode.waits(), episode.span());
        Node awaited = graph.needs().node(episode.waits().get(0));
        Root further = awaited == null ? null : new Attribution(graph, ownClock, episode.at(awaited)).root();
        Predicate<Activity> isSlow = call -> call.isOwn() && call.isOneCallOf(NOTICEABLE / 2);
        List<Cause> causes = further != null
                        && further.end() == BUSY
                        && isSlow.test(further.cause().typical())
                ? further.causes()
                : Cause.of(facts.code(), episode.waits(), one -> one.span().overlap(episode.span()) / total);
        return new Root(episode, BUSY, path, 0, List.of(), causes);
    }

    /** An episode that passed is looked at just before it did. Since its waits ended, only a timeout or a restart can have freed them. */
    private Optional<Root> stuck(Episode episode) {
        Stream<Span> calls =
                episode.waits().stream().filter(Activity::isOneCall).map(Activity::span);
        long end = calls.max(Comparator.comparingLong(Span::duration))
                .orElse(episode.span())
                .end();
        long moment = episode.ongoing() ? facts.end() : end - CLOCK_SLACK;
        return moments.computeIfAbsent(moment, unused -> new Liveness(graph, moment))
                .rootOf(episode)
                .filter(root -> episode.ongoing()
                        || root.end() == CYCLE
                        || root.thrower().isPresent())
                // In a snapshot, two threads that pass through one method are no sign that they wait for each other.
                .filter(root -> facts.source().isTimed()
                        || root.end() != CYCLE
                        || root.cycle().stream().noneMatch(step -> step.evidence() == Provider.Evidence.GUESS))
                // Where only a count shows the waits, the providers' own waits must show that they stand still.
                .filter(root ->
                        root.path().size() > 1 || !root.last().waits().isEmpty() || root.lastNeed() != Need.LOCK);
    }

    /** Some episodes only look like owed work until their providers are known. */
    private boolean isOwed(Root root) {
        Episode episode = root.episode();
        Resource resource = episode.resource();
        OwnCode code = facts.code();
        int snapshots = facts.source().snapshots();
        if (episode.symptom() == Symptom.NEVER_IDLE && snapshots > 0) {
            long busy = facts.source().snapshotsIn(root.span().duration());
            return busy >= SEVERAL
                    || (busy == snapshots && Activity.threads(episode.waits()).size() >= CROWD);
        }
        if (episode.symptom() == Symptom.STANDSTILL) {
            return isLeftUndone(root);
        }
        if (episode.need() == Need.RESULT && episode.symptom() == Symptom.WAITING) {
            // Any other is a slow call or a long wait, and judged as such.
            return root.end() == BUSY && root.path().stream().anyMatch(Step::isQueuedTask);
        }
        if (episode.need() == Need.SIGNAL) {
            return root.end() == BUSY
                    && episode.waits().stream().anyMatch(Activity::isOneCall)
                    && root.cause().typical().isOwn();
        }
        // Locks and buffers inside a library are its own business, unless they hold up the application or wait for it.
        boolean own = Stream.concat(
                        root.path().stream().flatMap(step -> step.waits().stream()), root.typical().stream())
                .anyMatch(Activity::isOwn);
        if (episode.symptom() == Symptom.REFUSED) {
            // HikariCP discards the surplus of its own tasks to fill itself.
            return own
                    || !resource.is(POOL)
                    || resource.refusal() == Refusal.ABORT_POLICY
                    || resource.creation().caller().filter(code::owns).isPresent()
                    || resource.calls(GIVES).anyMatch(call -> code.ownsClass(call.element()));
        }
        return own
                || resource.hasSides()
                || episode.symptom() == Symptom.OVERDUE
                || resource.is(COLLECTOR)
                || root.end() == CYCLE;
    }

    /** Elements that lie in a queue while no more come may be leftovers or spare objects. They are owed if a consumer is held up on its way to them. */
    private boolean isLeftUndone(Root root) {
        Resource queue = root.episode().resource();
        if (root.end() == ENDED && root.path().size() == 1) {
            return root.thrower().isPresent()
                    && (root.episode().sum(ARRIVALS) > 0
                            || queue.is(Resource.Trait.OUTSIDE)
                            || facts.code().isIn(root.thrower().get().call()));
        }
        Stream<Activity> consumers = root.path().size() > 1
                ? root.path().get(1).waits().stream()
                : root.typical().stream().filter(Activity::isOneCall);
        Stream<Frame> seen = queue.stacks(TAKES)
                .flatMap(take -> take.outsideJdk().stream())
                .filter(frame -> !frame.isMain() && !frame.methodName().startsWith("lambda$"));
        Stream<Frame> inCode = queue.code(TAKES).stream()
                .filter(take -> take.isDirect() || (!take.guessed() && take.loopEnd() > 0))
                .map(Code::frame);
        List<Frame> takingCalls = Stream.concat(seen, inCode).toList();
        return consumers.anyMatch(activity -> (activity.isOwn() || root.end() == CYCLE)
                && !graph.needs().isIdle(activity)
                && (root.end() != BUSY
                        || activity.span().duration() >= root.span().duration() * MOSTLY)
                && (queue.is(POOL) || takingCalls.stream().anyMatch(activity.stack()::isInside)));
    }

    /** Whether threads wait for a lock at that line to the end, if for another lock by now. */
    private boolean isStillAwaited(Activity at) {
        return facts.during(facts.span().last(EPISODE_GAP))
                .anyMatch(wait -> wait.doing() == Doing.LOCK && Objects.equals(wait.place(), at.place()));
    }

    /**
     * Snapshots catch short waits by chance. These count if the lock's holder sleeps, or if several were caught, in most of the
     * snapshots or in several in a row. Where no provider is in sight, they must be those of several threads.
     */
    private boolean isMoreThanChance(Root root) {
        List<Episode> all =
                Objects.requireNonNull(episodesAt.get(List.of(root.episode().node(), root.symptom())));
        List<Activity> waits =
                all.stream().flatMap(episode -> episode.waits().stream()).toList();
        long nanos =
                all.stream().mapToLong(episode -> episode.span().duration()).sum();
        boolean sleeps = root.typical().map(Activity::doing).equals(Optional.of(Doing.SLEEP));
        boolean often = facts.span().share(nanos) > MOSTLY
                || facts.source().snapshotsIn(root.span().duration()) >= SEVERAL;
        int caught = (root.end() == BUSY ? waits : Activity.threads(waits)).size();
        return (root.isSeen() && sleeps) || (caught >= SEVERAL && often);
    }

    private Root rated(Root root) {
        Episode episode = root.episode();
        Span span = episode.span();
        // Threads that start together line up to load their classes, once.
        boolean loadsClasses = !episode.ongoing()
                && root.typical()
                        .filter(at -> !at.isOneCall() && at.stack().callsJdk("loadClass") && !isStillAwaited(at))
                        .isPresent();

        if (root.end() == RESTING || loadsClasses) {
            return root.rated(INFO);
        }
        boolean sampled = episode.waits().stream().noneMatch(Activity::isOneCall);
        if (!facts.source().isTimed() && root.end() != CYCLE && sampled) {
            return root.rated(episode.severity() != INFO && isMoreThanChance(root) ? WARNING : INFO);
        }
        boolean proven = root.end() == CYCLE || root.thrower().isPresent();
        if (episode.symptom() == Symptom.STANDSTILL && !proven) {
            return root.rated(span.duration() >= STANDSTILL * (episode.ongoing() ? 1 : 2) ? WARNING : INFO);
        }
        if (root.end() == ENDED && stalls.isPrefetch(root)) {
            return root.rated(INFO);
        }
        if (episode.symptom().isQueuedWork() && isUnread(root)) {
            // It may be a collection that is read later. After a minute's growth to 10,000 elements it looks more like
            // a leak.
            Flows flows = episode.resource().flows();
            boolean aMinute = flows.lastTime(ARRIVALS, span) - span.start() >= 60 * Span.SECOND;
            boolean leaks = episode.ongoing() && aMinute && flows.maxDepth(span) >= 10_000;
            return root.unknown().rated(leaks ? WARNING : INFO);
        }
        // Samples of waits on a resource with no identity do not tell one long wait from many short ones.
        if (root.end() == UNKNOWN
                && episode.resource().id() == 0
                && sampled
                && !episode.waits().isEmpty()) {
            return root.rated(INFO);
        }
        // Until the survey has ended, or the leases have grown old, a provider that is not known may only not be known
        // yet.
        Source source = facts.source();
        boolean early = !source.surveyed() && !source.fromTheStart() && !root.isSeen() && episode.need() != Need.RUN;
        boolean young = root.end() == UNKNOWN && root.lastNeed() == Need.LEASE && span.duration() < STANDSTILL;
        return (early || young) && episode.severity() == CRITICAL ? root.rated(WARNING) : root;
    }

    /** Whether no thread is known to have taken from the queue. */
    public static boolean isUnread(Root root) {
        Resource queue = root.episode().resource();
        return root.path().size() == 1
                && root.end() != BUSY
                && root.thrower().isEmpty()
                && !queue.is(POOL)
                && (queue.is(COLLECTION)
                        || root.providers().stream()
                                .noneMatch(provider -> provider.evidence().isSeen()));
    }
}
