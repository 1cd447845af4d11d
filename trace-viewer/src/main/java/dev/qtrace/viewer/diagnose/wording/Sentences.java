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
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_LOCK;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ROOM;
import static dev.qtrace.viewer.facts.Count.REFUSALS;
import static dev.qtrace.viewer.facts.Count.RETRIES;
import static dev.qtrace.viewer.facts.Resource.Trait.DEPTH_ONLY;
import static dev.qtrace.viewer.facts.Resource.Type.MONITOR;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.PERMITS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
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
final class Sentences {
    private static final int MOST_LISTED = 6;
    private static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("HH:mm:ss 'UTC'", Locale.ROOT).withZone(ZoneId.of("UTC"));

    private final Facts facts;
    private final Culprits culprits;
    private final Root root;
    private final Step subject;
    private final Resource resource;
    private final Flows flows;
    private final Span span;
    private final String time;

    Sentences(Facts facts, Culprits culprits, Root root, Step subject) {
        this.facts = facts;
        this.culprits = culprits;
        this.root = root;
        this.subject = subject;
        resource = subject.node().resource();
        flows = resource.flows();
        span = root.episode().span();
        time = Figures.duration(span.duration());
    }

    String summary(Kind kind) {
        return switch (root.end()) {
            case CYCLE -> kind == Kind.DEADLOCK || kind == Kind.POOL_STARVATION ? cycle(kind) : symptom();
            case ENDED -> kind == Kind.DEAD_CONSUMER || kind == Kind.DEAD_PRODUCER ? fate() : symptom();
            case BUSY, UNKNOWN, RESTING -> symptom();
        };
    }

    /** What several episodes add to the summary, which tells of one. */
    String recurrence(List<Span> spans) {
        if (spans.size() < 2) {
            return "";
        }
        long last = spans.get(spans.size() - 1).start();
        return " That happened " + spans.size() + " times in "
                + Figures.duration(facts.span().duration()) + ", about every "
                + Figures.duration((last - spans.get(0).start()) / (spans.size() - 1)) + ", and last at "
                + CLOCK.format(facts.source().started().plusNanos(last)) + ".";
    }

    private String symptom() {
        return switch (Wording.symptom(root)) {
            case REFUSED -> refused();
            case OVERDUE ->
                "Its next task, "
                        + className(resource.overdue()
                                .get(resource.overdue().size() - 1)
                                .what()) + ", was " + time + " late.";
            case GROWING -> growing();
            case LONG_LINE ->
                "About " + Figures.count(Math.round(flows.meanDepth(span)), "item") + " stayed queued for " + time + "."
                        + delay(" Each waits about ");
            case STANDSTILL ->
                Figures.count(Math.round(flows.depthAt(span.end())), "item") + " lay queued for " + time
                        + ", and none was taken.";
            case WAITING, LONG_WAIT -> waiting();
        };
    }

    private String waiting() {
        Need need = subject.node().need();
        List<JvmThread> threads = subject.victims(span);
        String who = threads.isEmpty() ? (need == Need.ROOM ? "Producers" : "Threads") : ThreadNames.of(threads);
        String what = resource.is(PEER)
                ? " in " + resource.name()
                : resource.is(PERMITS)
                        ? " for a permit"
                        : need == Need.RESULT || need == Need.SIGNAL
                                ? " on " + resource.quoted()
                                : " for " + need.words();
        Activity longest = subject.longest()
                .filter(wait -> wait.isOneCall() && wait.span().duration() >= span.duration() * NEARLY_ALL)
                .orElse(null);
        if (longest != null) {
            return ThreadNames.of(Activity.threads(subject.waits())) + " waited" + what + " for "
                    + (longest.extent() == EARLIER_CALL ? "at least " : "")
                    + Figures.duration(longest.span().duration()) + "."
                    + (need == Need.ROOM && resource.isQueue() && flows.sum(COMPLETIONS, span.laterHalf()) == 0
                            ? " The queue stood still."
                            : "");
        }
        long counted = flows.sum(
                need == Need.ROOM ? NANOS_FOR_ROOM : need == Need.LOCK ? NANOS_FOR_LOCK : NANOS_FOR_ELEMENT, span);
        double mean = span.share(counted > 0 ? counted : Activity.nanos(subject.waits(), span));
        if (mean < MINOR_SHARE) {
            return need == Need.LEASE
                    ? Figures.count(flows.sum(EMPTY_POLLS, span), "attempt") + " to take a resource failed in " + time
                            + "."
                    : who + " found no room and tried again "
                            + Figures.count(Math.max(flows.sum(RETRIES, span), flows.sum(REFUSALS, span)), "time")
                            + " in " + time + ".";
        }
        String full = need == Need.ROOM && resource.capacity() > 0
                ? " The queue was full "
                        + Figures.percent(flows.share(span, flow -> flow.maxDepth() >= resource.capacity()))
                        + " of the time."
                : "";
        return need == Need.ROOM
                ? who + " waited for room " + Figures.percent(Math.min(1, mean / Math.max(1, threads.size()))) + " of "
                        + time + "." + full
                : who + " waited" + what + ": " + Figures.rough(mean) + " threads at a time on average, for " + time
                        + ".";
    }

    private String growing() {
        String rates = Figures.rough(flows.perSecond(ARRIVALS, span)) + " items/s came in and "
                + (flows.sum(COMPLETIONS, span) == 0 ? "none" : Figures.rough(flows.perSecond(COMPLETIONS, span)))
                + " went out";
        if (flows.maxDepth(span) < 0) {
            return rates + ", for " + time + ". Its depth is not known.";
        }
        double first = flows.during(span).stream()
                .filter(flow -> flow.depth() >= 0)
                .findFirst()
                .map(flow -> flow.depthAt(span.start()))
                .orElse(0.0);
        return "Depth grew from " + Figures.count(Math.round(first)) + " to " + Figures.count(flows.maxDepth(span))
                + " in " + time
                + (resource.is(DEPTH_ONLY) ? "." : ": " + rates + "." + delay(" The last one faced a wait of about "))
                + (root.episode().ongoing() ? "" : " Then it cleared.");
    }

    private String delay(String lead) {
        double served = flows.perSecond(COMPLETIONS, span);
        return served == 0 ? "" : lead + Figures.duration(flows.depthAt(span.end()) / served * Span.SECOND) + ".";
    }

    private String refused() {
        Refusal manner = resource.refusal();
        long lost = flows.sum(REFUSALS, span);
        long taken = flows.sum(manner == Refusal.NO_PERMIT ? COMPLETIONS : ARRIVALS, span);
        String figures = Figures.count(lost) + " of "
                + Figures.count(
                        manner == Refusal.DISCARD_OLDEST_POLICY || manner == Refusal.EVICTED
                                ? Math.max(lost, taken)
                                : lost + taken);
        String rejected = "The pool was full and rejected " + figures + " tasks in " + time + ".";
        return switch (manner) {
            case ABORT_POLICY -> rejected + " Each submitter got a RejectedExecutionException.";
            case DISCARD_POLICY -> rejected + " DiscardPolicy dropped them without a word.";
            case DISCARD_OLDEST_POLICY ->
                rejected + " For each, DiscardOldestPolicy dropped a queued task without a word.";
            case CALLER_RUNS_POLICY ->
                rejected + " None was lost: the submitting threads ran them, and were held up for that long.";
            case OTHER_POLICY ->
                rejected + " Its rejection handler did not queue them again, so they were likely dropped.";
            case FAILED_OFFER, NONE ->
                figures + " offers failed in " + time
                        + " because the queue was full, and were not tried again. That work was likely dropped.";
            case WITHHELD ->
                "With about " + Figures.count(Math.round(flows.meanDepth(span)), "item")
                        + " queued, producers checked for room " + Figures.count(lost + taken, "time") + " in " + time
                        + " and added only " + Figures.count(taken) + ". The other " + Figures.count(lost)
                        + " were likely dropped.";
            case EVICTED ->
                "Producers took " + figures + " items out of the full queue again, likely to drop them and make room.";
            case NO_PERMIT ->
                figures + " attempts found no permit left in " + time
                        + ". Unless they were tried again, that work was turned away.";
        };
    }

    private String cycle(Kind kind) {
        List<Activity> waits =
                root.cycle().stream().flatMap(step -> step.waits().stream()).toList();
        long since = waits.stream().mapToLong(wait -> wait.span().start()).max().orElse(span.start());
        String still = " Nothing has moved for "
                + (waits.stream().allMatch(wait -> wait.extent() == EARLIER_CALL) ? "at least " : "")
                + Figures.duration(span.end() - since) + ".";
        String likely = root.isSeen() ? "" : " likely";
        if (kind == Kind.POOL_STARVATION) {
            return "All its workers" + likely + " wait for tasks that are queued behind them, "
                    + Figures.count(Math.round(flows.depthAt(span.end()))) + " in all." + still;
        }
        if (Advice.isWithChild(root)) {
            return "A child process has filled the pipe of its output, and cannot go on until that is read. The thread that should read it waits for the child instead."
                    + still;
        }
        List<JvmThread> threads = Activity.threads(waits);
        return ThreadNames.of(threads)
                + likely
                + (threads.size() == 1 ? " waits for itself." : " wait for each other.")
                + still;
    }

    /** What became of the providers. */
    private String fate() {
        Provider told = root.thrower()
                .orElseGet(() -> Collections.min(root.providers(), Comparator.comparing(Provider::evidence)));
        Exit exit = told.exit();
        JvmThread thread = exit != null ? exit.thread() : told.thread();
        if (exit == null) {
            return thread == null
                    ? "No thread is in the code that would end the wait, so that thread or task has probably ended."
                    : thread + " has left the code that would end the wait.";
        }
        if (thread == null) {
            return "A Future still holds the " + exit.exception() + " that ended its task.";
        }
        String when = " at " + Figures.moment(exit.time());
        String periodic =
                exit.passed(frame -> frame.isJdk() && frame.methodName().equals("runAndReset"))
                        ? " A periodic task that throws is never scheduled again."
                        : "";
        return !exit.threw()
                ? thread + " ended" + when + " without an exception."
                : exit.ofTask()
                        ? "The task on " + thread + " threw " + exit.exception() + when
                                + ". Its Future swallowed that, and the thread lives on." + periodic
                        : thread + " died" + when + " of " + exit.exception() + ".";
    }

    List<String> evidence(Kind kind) {
        List<String> evidence = new ArrayList<>();
        if (root.end() == CYCLE
                && kind != Kind.POOL_EXHAUSTED
                && kind != Kind.POOL_STARVATION
                && !Advice.isWithChild(root)) {
            evidence.addAll(links());
        } else if (root.end() == ENDED) {
            evidence.add(kind == Kind.DEAD_CONSUMER || kind == Kind.DEAD_PRODUCER ? symptom() : fate());
        }
        root.causes().stream()
                .skip(1)
                .filter(cause -> cause.share() >= FAIR_SHARE)
                .forEach(cause -> facts.code()
                        .place(cause.typical().stack())
                        .ifPresent(frame -> evidence.add("Another " + Figures.percent(cause.share())
                                + " of the delay rests on " + frame + ", " + culprits.doing(cause.typical()) + ".")));
        root.causes().stream()
                .limit(1)
                .flatMap(cause -> task(cause.typical()).stream())
                .forEach(evidence::add);
        Frame waitsAt = culprits.waiting(subject, "").frame();
        if (waitsAt != null && (root.end() == BUSY || root.end() == ENDED)) {
            evidence.add((subject.node().need() == Need.ROOM ? "The producers wait at " : "The waits are at ") + waitsAt
                    + ".");
        }
        if (root.end() == UNKNOWN && subject.node().need() == Need.LEASE) {
            Lending lending = new Lending(resource, facts.code());
            listed("The code takes them at ", lending.takers().stream()).ifPresent(evidence::add);
            listed(
                            "No finally block gives back what is taken at ",
                            lending.takers().stream().filter(taker -> !lending.isGuarded(taker)))
                    .ifPresent(evidence::add);
        } else if ((root.end() == UNKNOWN || root.end() == ENDED)
                && root.thrower().isEmpty()) {
            List<Frame> lines =
                    resource.code(resource.isQueue() && subject.node().need() == Need.ROOM ? TAKES : GIVES).stream()
                            .filter(line -> line.calls() == 0
                                    && !line.guessed()
                                    && subject.node().need() != Need.LOCK)
                            .map(Code::frame)
                            .filter(facts.code()::owns)
                            .distinct()
                            .toList();
            listed(
                            "The code can end the wait at ",
                            lines.stream().filter(line -> lines.size() > 1 || root.end() == UNKNOWN))
                    .ifPresent(evidence::add);
        }
        return evidence;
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
                Optional<Frame> own = facts.code().place(wait.stack());
                Optional<Frame> inner = (step.node().resource().is(MONITOR)
                                ? wait.stack().innermost(frame -> true)
                                : wait.stack().caller())
                        .filter(frame -> !own.equals(Optional.of(frame)));
                String who = ThreadNames.of(Activity.threads(
                        next.waits().isEmpty()
                                ? cycle.get((index + 2) % cycle.size()).waits()
                                : next.waits()));
                String probably = step.evidence().isSeen() ? "" : "probably ";
                String link = next.waits().isEmpty()
                        ? ", whose task is " + probably + "queued in "
                                + next.node().resource().quoted() + " for " + who
                        : switch (step.node().need()) {
                            case LOCK, LEASE -> ", " + probably + "held by " + who;
                            case ROOM -> ", which " + probably + "only " + who + " can make";
                            default -> ", which " + probably + "only " + who + " can supply";
                        };
                links.add((links.size() + 1) + ". " + ThreadNames.of(Activity.threads(step.waits()))
                        + own.map(frame -> ", at " + frame.brief()).orElse("")
                        + inner.map(frame -> (own.isPresent() ? "" : ",") + " in " + frame.brief())
                                .orElse("") + (own.isPresent() || inner.isPresent() ? "," : "") + " is waiting for "
                        + step.node().words() + link + ".");
            }
        }
        return links;
    }

    private Optional<String> task(Activity running) {
        String task = running.task();
        if (task == null
                || resource.calls(TAKES).anyMatch(take -> facts.code().isIn(take.stack()))
                || !resource.isQueue()) {
            return Optional.empty();
        }
        Frame submitted = culprits.busiest("", resource, GIVES, Use::count, call -> task.equals(call.element()))
                .frame();
        return Optional.of("The task is " + className(task)
                        + (submitted == null ? "." : ", submitted at " + submitted + "."))
                .filter(unused -> submitted != null || facts.code().ownsClass(task));
    }

    private static String className(String task) {
        int lambda = task.indexOf("$$Lambda");
        return lambda < 0 ? task : "a lambda in " + task.substring(0, lambda);
    }

    private static Optional<String> listed(String lead, Stream<Frame> lines) {
        return Optional.of(lines.limit(MOST_LISTED).map(Frame::brief).collect(Collectors.joining(", ")))
                .filter(list -> !list.isEmpty())
                .map(list -> lead + list + ".");
    }
}
