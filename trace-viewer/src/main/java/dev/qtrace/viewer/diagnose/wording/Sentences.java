package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNKNOWN;
import static dev.qtrace.viewer.facts.Activity.Extent.EARLIER_CALL;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.EMPTY_POLLS;
import static dev.qtrace.viewer.facts.Count.REFUSALS;
import static dev.qtrace.viewer.facts.Count.RETRIES;
import static dev.qtrace.viewer.facts.Count.WAITS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Resource.Trait.DEPTH_ONLY;
import static dev.qtrace.viewer.facts.Resource.Trait.REORDERS;
import static dev.qtrace.viewer.facts.Resource.Type.CPU;
import static dev.qtrace.viewer.facts.Resource.Type.MONITOR;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.PERMITS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.roots.Cause;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Skew;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Overdue;
import dev.qtrace.viewer.facts.Peer;
import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The summary and the evidence of a finding. They say "holds" and "waited" only of what was seen. */
final class Sentences extends Subject {
    private static final int MOST_LISTED = 6;
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("HH:mm:ss 'UTC'", Locale.ROOT).withZone(ZoneId.of("UTC"));

    private final Source source;
    private final Culprits culprits;

    Sentences(Facts facts, Culprits culprits, Root root, Step subject) {
        super(facts, root, subject);
        this.culprits = culprits;
        source = facts.source();
    }

    String summary(Kind kind) {
        return switch (root.end()) {
            case CYCLE -> kind == Kind.DEADLOCK || kind == Kind.POOL_STARVATION ? cycle(kind) : symptom();
            case ENDED -> kind == Kind.DEAD_CONSUMER || kind == Kind.DEAD_PRODUCER ? fate() : symptom();
            case MACHINE -> kind == Kind.GC_PAUSE ? paused() : symptom() + say("no-core");
            case UNEVEN -> uneven();
            case BUSY, UNKNOWN, RESTING -> symptom();
        };
    }

    /** What several episodes add to the summary, which tells of one. */
    String recurrence(List<Span> spans) {

        long total = spans.stream().mapToLong(Span::duration).sum();
        if (source.snapshots() > 1 && root.symptom() != Symptom.NEVER_IDLE) {
            return Phrases.of("snapshots", source.snapshotsIn(total), source.snapshots());
        }
        if (spans.size() < 2) {
            return "";
        }
        long last = spans.get(spans.size() - 1).start();
        String period = Figures.duration((last - spans.get(0).start()) / (spans.size() - 1));
        String clock = CLOCK.format(source.started().plusNanos(last));
        return say("recurs", spans.size(), facts.span(), period, clock);
    }

    private String paused() {
        String heap = source.collector().overdue().stream()
                .filter(pause -> pause.span().overlap(span) > 0)
                .map(Overdue::what)
                .reduce("", (earlier, later) -> later);
        return say("paused", Figures.duration(source.paused(span))) + Phrases.when(!heap.isEmpty(), "heap", heap);
    }

    private String uneven() {
        List<Resource> siblings = Skew.siblings(facts, resource);
        double each = siblings.stream()
                .mapToDouble(sibling -> sibling.flows().perSecond(ARRIVALS, span))
                .average()
                .orElse(0);
        return symptom() + say("siblings", Figures.count(siblings.size(), "sibling"), each);
    }

    private String symptom() {
        Symptom symptom = Wording.symptom(root);
        List<Activity> waits = subject.waits();
        Optional<Span> longest = subject.longest().map(Activity::span);
        return switch (symptom) {
            case REFUSED -> refused();
            case SLOW_CALL -> say("SLOW_CALL", waits.size(), longest.orElseThrow());
            case NEVER_IDLE -> say("NEVER_IDLE", Activity.threads(waits));
            case OVERDUE -> overdue();
            case GROWING -> growing() + (root.episode().ongoing() ? "" : " Then it cleared.");
            case LONG_LINE, STANDSTILL, UNREAD -> say(symptom.name()) + delay(" Each waits about ");
            case WAITING, LONG_WAIT, LONG_CALLS -> waiting();
        };
    }

    private String overdue() {
        Overdue last = resource.overdue().get(resource.overdue().size() - 1);
        return say(resource.is(REORDERS) ? "passed-over" : "OVERDUE", className(last.what()));
    }

    /** A sentence from the table, which has the episode's figures as its first arguments. */
    private String say(String key, Object... more) {
        long completions = flows.sum(COMPLETIONS, span);
        Stream<Object> figures = Stream.of(
                source.isTimed() ? span : Figures.count(source.snapshotsIn(span.duration()), "snapshot"),
                Figures.count(Math.round(flows.meanDepth(span)), "item"),
                Figures.count(Math.round(flows.depthAt(span.end())), "item"),
                flows.perSecond(ARRIVALS, span),
                completions == 0 ? "none" : Figures.rough(span.perSecond(completions)),
                completions);
        return Phrases.of(key, Stream.concat(figures, Stream.of(more)).toArray());
    }

    private String waiting() {
        Need need = subject.need();
        List<JvmThread> threads = subject.victims(span);
        String who = threads.isEmpty() ? (need == Need.ROOM ? "Producers" : "Threads") : ThreadNames.of(threads);
        String what = switch (resource.type()) {
            case PEER -> "in " + resource.name();
            case PERMITS -> "for a permit";
            case CPU -> "for a carrier";
            default -> need.isLimit() || need == Need.WORK ? "for " + need.words() : "on " + resource.quoted();
        };
        if (!source.isTimed()) {
            return who + " waited " + what + ".";
        }
        Activity longest = subject.longest()
                .filter(wait -> wait.isOneCallOf((long) (span.duration() * NEARLY_ALL)))
                .orElse(null);
        if (longest != null) {
            String length = (longest.extent() == EARLIER_CALL ? "at least " : "")
                    + Figures.duration(longest.span().duration());
            boolean still = need == Need.ROOM && resource.isQueue() && flows.sum(COMPLETIONS, span.laterHalf()) == 0;
            return say("one-wait", Activity.threads(subject.waits()), what, length) + Phrases.when(still, "still");
        }
        long counted = flows.sum(subject.node().waitingTime(), span);
        double mean = span.share(counted > 0 ? counted : Activity.nanos(subject.waits(), span));
        if (mean < MINOR_SHARE) {
            long tries = need == Need.LEASE
                    ? flows.sum(EMPTY_POLLS, span)
                    : Math.max(flows.sum(RETRIES, span), flows.sum(REFUSALS, span));
            return say(need == Need.LEASE ? "misses" : "retries", who, what, tries);
        }
        if (need != Need.ROOM) {
            // Only a sample of a crowd of threads is known by name.
            return say("mean-waiters", mean > threads.size() + 1 ? "Threads" : who, what, mean)
                    + (need == Need.LEASE ? leases(counted) : "");
        }
        String full = Figures.percent(flows.share(span, flow -> flow.maxDepth() >= resource.capacity()));
        return say("share-of-time", who, what, Figures.percent(Math.min(1, mean / Math.max(1, threads.size()))))
                + Phrases.when(resource.capacity() > 0, "full", full);
    }

    private String leases(long waited) {
        long waits = flows.sum(WAITS_FOR_ELEMENT, span);
        boolean mostEnded = waited > 0 && waited < waits * span.duration() * FAIR_SHARE;
        long inUse = Math.round(resource.capacity() - flows.meanDepth(span));
        return Phrases.when(resource.capacity() > 0 && flows.maxDepth(span) >= 0, "in-use", inUse, resource.capacity())
                + (mostEnded ? say("each-wait", Figures.duration(waited / waits)) : "");
    }

    private String growing() {
        String key = resource.is(DEPTH_ONLY) ? "uncounted" : "GROWING";
        return flows.during(span).stream()
                .filter(flow -> flow.depth() >= 0)
                .findFirst()
                .map(first -> say(key, Math.round(first.depthAt(span.start())), flows.maxDepth(span))
                        + delay(" The last one faced a wait of about "))
                .orElseGet(() -> say("unmeasured"));
    }

    private String delay(String lead) {
        double served = flows.perSecond(COMPLETIONS, span);
        return (served == 0 || flows.depthAt(span.end()) == 0)
                ? ""
                : lead + Figures.duration(flows.depthAt(span.end()) / served * Span.SECOND) + ".";
    }

    private String refused() {
        Refusal manner = resource.refusal();
        long lost = flows.sum(REFUSALS, span);
        long taken = flows.sum(manner == Refusal.NO_PERMIT ? COMPLETIONS : ARRIVALS, span);
        long offered = (manner == Refusal.DISCARD_OLDEST_POLICY || manner == Refusal.EVICTED)
                ? Math.max(lost, taken)
                : lost + taken;
        return Phrases.of(
                manner.name(), lost, offered, span, Figures.count(Math.round(flows.meanDepth(span)), "item"), taken);
    }

    private String cycle(Kind kind) {
        List<Activity> waits = root.cycleWaits();
        long since = waits.stream().mapToLong(wait -> wait.span().start()).max().orElse(span.start());
        String atLeast = waits.stream().allMatch(wait -> wait.extent() == EARLIER_CALL) ? "at least " : "";
        List<JvmThread> threads = Activity.threads(waits);
        String who = kind == Kind.POOL_STARVATION
                ? (flows.all().isEmpty() ? "uncounted" : "pool")
                : Advice.isWithChild(root) ? "child" : threads.size() == 1 ? "one" : "many";
        return Phrases.of(
                        "cycle." + who, threads, root.isSeen() ? "" : " likely", Math.round(flows.depthAt(span.end())))
                + Phrases.when(source.isTimed(), "cycle.since", atLeast, new Span(since, span.end()));
    }

    /** What became of the providers. */
    private String fate() {
        Provider told = root.thrower()
                .orElseGet(() -> Collections.min(root.providers(), Comparator.comparing(Provider::evidence)));
        Exit exit = told.exit();
        JvmThread thread = exit != null ? exit.thread() : told.thread();
        if (exit == null) {
            return Phrases.of(thread == null ? "fate.unseen" : "fate.left", thread);
        }
        String ofTask = exit.endedAPeriodicTask() ? "periodic" : "swallowed";
        String fate = exit.caught()
                ? "caught"
                : thread == null ? "found" : !exit.threw() ? "returned" : exit.ofTask() ? ofTask : "died";
        return Phrases.of(
                "fate." + fate,
                thread,
                exit.exception(),
                Figures.moment(exit.time()),
                exit.ofTask() ? "The task on " : "");
    }

    List<String> evidence(Kind kind) {
        List<String> evidence = new ArrayList<>();
        boolean ofPool = kind == Kind.POOL_EXHAUSTED || kind == Kind.POOL_STARVATION;
        if (root.end() == CYCLE && !ofPool && !Advice.isWithChild(root)) {
            evidence.addAll(links());
        } else if (root.end() == ENDED) {
            evidence.add(kind == Kind.DEAD_CONSUMER || kind == Kind.DEAD_PRODUCER ? symptom() : fate());
        }
        for (Cause cause : root.causes()) {
            Activity typical = cause.typical();
            if (root.end() == BUSY && !cause.equals(root.cause()) && cause.share() >= FAIR_SHARE && typical.isOwn()) {
                String share = Figures.percent(cause.share());
                evidence.add(Phrases.of("another", share, typical.place(), culprits.doing(typical)));
            }
        }
        root.typical().flatMap(this::task).ifPresent(evidence::add);
        root.typical().or(root.last()::longest).flatMap(this::peer).ifPresent(evidence::add);
        Frame waitsAt = culprits.waiting(subject, "").frame();
        if (waitsAt != null && !root.symptom().isAtWork() && (root.end() == BUSY || root.end() == ENDED)) {
            evidence.add(
                    (subject.need() == Need.ROOM ? "The producers wait at " : "The waits are at ") + waitsAt + ".");
        }
        if (root.end() == UNKNOWN && subject.need() == Need.LEASE) {
            Lending lending = new Lending(resource, facts.code());

            list("The code takes them at ", lending.takers(), evidence);
            list("No finally block gives back what is taken at ", lending.unguardedTakers(), evidence);
        } else if ((root.end() == UNKNOWN || root.end() == ENDED)
                && root.thrower().isEmpty()
                && subject.need() != Need.LOCK) {
            List<Code> ends = resource.code(resource.isQueue() && subject.need() == Need.ROOM ? TAKES : GIVES);
            Stream<Frame> direct = ends.stream().filter(Code::isDirect).map(Code::frame);
            List<Frame> lines = direct.filter(facts.code()::owns).distinct().toList();
            boolean news = lines.size() > 1 || root.end() == UNKNOWN;
            list("The code can end the wait at ", news ? lines : List.of(), evidence);
        }
        return evidence;
    }

    private Optional<String> peer(Activity typical) {
        List<Activity> calls = facts.during(span)
                .filter(call -> call.stack().equals(typical.stack()))
                .toList();
        return Peer.calledBy(calls).map(peer -> Phrases.of("peer", Activity.threads(calls), peer.words()));
    }

    /** Each wait of a cycle, with the innermost frame outside the JDK's primitives as well as the application's. */
    private List<String> links() {
        List<Step> cycle = new ArrayList<>(root.cycle());
        Collections.rotate(cycle, -cycle.indexOf(culprits.closingStep(root)));
        List<String> links = new ArrayList<>();
        for (int index = 0; index < cycle.size(); index++) {
            Step step = cycle.get(index);
            Step next = cycle.get((index + 1) % cycle.size());
            Activity wait = step.longest().orElse(null);
            if (wait != null) {
                Step behind = next.waits().isEmpty() ? cycle.get((index + 2) % cycle.size()) : next;
                String link = next.waits().isEmpty() ? "link.queued" : "link." + step.need();
                String probably = step.evidence().isSeen() ? "" : "probably ";
                List<JvmThread> holders = Activity.threads(behind.waits());
                String held = Phrases.of(
                        Phrases.has(link) ? link : "link",
                        probably,
                        holders,
                        next.resource().quoted());
                List<JvmThread> waiters = Activity.threads(step.waits());
                String what = step.node().words();
                links.add(Phrases.of("link.wait", links.size() + 1, waiters, where(step, wait.stack()), what) + held);
            }
        }
        return links;
    }

    private String where(Step step, CallStack stack) {
        Frame own = facts.code().place(stack).orElse(null);
        Optional<Frame> inner = step.resource().is(MONITOR) ? stack.innermost(any -> true) : stack.caller();
        String at = own == null ? "" : " at " + own.brief();
        String in = inner.filter(frame -> !frame.equals(own))
                .map(frame -> " in " + frame.brief())
                .orElse("");
        return at.isEmpty() && in.isEmpty() ? "" : "," + at + in + ",";
    }

    private Optional<String> task(Activity running) {
        String task = running.task();
        if (task == null || resource.stacks(TAKES).anyMatch(facts.code()::isIn) || !resource.isQueue()) {
            return Optional.empty();
        }
        Frame submitted = culprits.busiest("", resource, GIVES, call -> task.equals(call.element()))
                .frame();
        return Optional.of("The task is " + className(task)
                        + (submitted == null ? "." : ", submitted at " + submitted + "."))
                .filter(unused -> submitted != null || facts.code().ownsClass(task));
    }

    private static String className(String task) {
        int lambda = task.indexOf("$$Lambda");
        return lambda < 0 ? task : "a lambda in " + task.substring(0, lambda);
    }

    private static void list(String lead, List<Frame> lines, List<String> evidence) {
        if (!lines.isEmpty()) {
            evidence.add(
                    lines.stream().limit(MOST_LISTED).map(Frame::brief).collect(Collectors.joining(", ", lead, ".")));
        }
    }
}
