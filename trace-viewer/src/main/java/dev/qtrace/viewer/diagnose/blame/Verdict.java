package dev.qtrace.viewer.diagnose.blame;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Holdup;
import dev.qtrace.viewer.diagnose.graph.Releasers;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One hop of a chain as the subject of a finding: the facts and phrases that every kind needs to word it. */
public record Verdict(Model model, Chain chain, int index, Severity severity) {
    private static final int MOST_PLACES = 4;

    public Chain.Hop hop() {
        return chain.hops().get(index);
    }

    public Span span() {
        return chain.span();
    }

    public Finding finding(Kind kind, String summary, Culprit culprit, List<String> evidence, String advice) {
        Span span = Holdup.isOngoing(model, span())
                ? new Span(span().start(), model.span().end())
                : span();
        List<String> reasons = new ArrayList<>(evidence);
        if (chain.last().releasers().inferred() && chain.end() != Chain.End.UNKNOWN) {
            reasons.add("Who releases it is inferred from the bytecode: no release was seen.");
        }
        return new Finding(kind, severity, hop().on(), span, summary, culprit, hop().threads(), reasons, advice);
    }

    /** {@code web-1..3 waited for room 97% of 2.4 s, at com.acme.Api.get(Api.java:31).} */
    public String waited(String what) {
        List<TracedThread> threads = hop().threads();
        double share = Math.min(1, span().share(RootSearch.weight(hop().waits())) / Math.max(1, threads.size()));
        boolean early = hop().waits().stream()
                .flatMap(seen -> Stream.ofNullable(seen.standing()))
                .anyMatch(stay -> stay.beforeAttach() && stay.open());
        String time = Figures.duration(span().duration());
        Frame frame = waitingCall().frame();
        return (threads.isEmpty() ? "Threads" : ThreadNames.of(threads)) + " waited " + what
                + (early
                        ? " since before the attach"
                        : share >= Thresholds.STARVED ? " for " + time : " " + Figures.percent(share) + " of " + time)
                + (frame == null ? "." : ", at " + frame + ".");
    }

    public Culprit waitingCall() {
        Blame blame = new Blame(model);
        return blame.heaviest(hop().waits(), Sighting::stack, Sighting::weight)
                .map(wait -> blame.stack("The wait is in", hop().threads(), wait.stack(), blame.doing(wait)))
                .orElseGet(() -> Culprit.unknown(hop().threads()));
    }

    /**
     * Where the threads at the root spent their time. If none of that is the application's code, or the chain does not
     * end at a busy thread, it is the last call on the way that is.
     */
    public Optional<Culprit> root(String who) {
        Blame blame = new Blame(model);
        List<List<Sighting>> candidates = new ArrayList<>(List.of(chain.root()));
        for (int later = chain.hops().size() - 1; later > index; later--) {
            candidates.add(chain.hops().get(later).waits());
        }
        for (List<Sighting> sightings : candidates) {
            Optional<Profile.Entry> top = Profile.of(sightings, model.application()).entries().stream()
                    .filter(entry -> entry.frame() != null && entry.share() >= Thresholds.MINOR_SHARE)
                    .findFirst();
            if (top.isPresent()) {
                List<TracedThread> threads = top.get().threads();
                boolean direct = hop().releasers().threads().containsAll(threads);
                String lead = (direct ? who + " " : "The chain ends at ") + ThreadNames.of(threads) + ", "
                        + (top.get().share() >= Thresholds.STARVED
                                ? ""
                                : Figures.percent(top.get().share()) + " of the time ")
                        + "in";
                return Optional.of(blame.entry(lead, top.get()));
            }
        }
        return Optional.empty();
    }

    /** The exception that kept a releaser from releasing: thrown inside the code that would have, or by its thread. */
    public Optional<Ending> failure() {
        Releasers releasers = hop().releasers();
        long lastRelease =
                hop().on() instanceof TracedBlocker blocker && blocker.kind().matches("condition|pipe|park")
                        ? blocker.releases().stream()
                                .filter(release -> releasers.gone().contains(release.thread()))
                                .mapToLong(TracedBlocker.Releasing::time)
                                .max()
                                .orElse(Ending.BEFORE_ATTACH)
                        : Ending.BEFORE_ATTACH;
        List<Frame> leading = Stream.concat(
                        releasers.places().stream(),
                        hop().on().givingCode().stream().map(Code::frame).filter(frame -> !Idleness.isInMain(frame)))
                .toList();
        List<Ending> failures = model.failures().stream()
                .filter(ending ->
                        ending.time() <= span().end() && ending.time() >= lastRelease - Thresholds.CLOCK_SLACK)
                .sorted(Comparator.comparingLong(Ending::time).reversed())
                .toList();
        return failures.stream()
                .filter(ending -> ending.stacks().stream()
                        .anyMatch(stack -> leading.stream().anyMatch(stack::isInside)))
                .findFirst()
                .or(() -> failures.stream()
                        .filter(ending -> releasers.gone().contains(ending.thread()))
                        .filter(ending -> !ending.task() || ending.time() >= span().start() - Thresholds.SUSTAINED)
                        .findFirst());
    }

    /** For a releaser that is gone: where it threw, else the code that should have released, else the waiting call. */
    public Culprit missing(String lead) {
        List<TracedThread> gone = hop().releasers().gone();
        Optional<Culprit> thrown = failure()
                .flatMap(ending -> Departure.thrownAt(
                        model, ending, ending.time() == Ending.BEFORE_ATTACH ? List.of() : List.of(ending.thread())))
                .map(culprit -> new Culprit(
                        "The other side threw in", culprit.threads(), culprit.frame(), culprit.stack(), null));
        Stream<CallStack> seen = hop().on() instanceof TracedBlocker blocker
                ? blocker.releases().stream()
                        .filter(release -> gone.contains(release.thread()))
                        .map(TracedBlocker.Releasing::stack)
                : Usage.sites((TracedQueue) hop().on(), Role.PRODUCER).map(CallSite::stack);
        List<Frame> suspects = suspects();
        Stream<CallStack> read =
                suspects.stream().map(Frame::className).distinct().count() > 1
                        ? Stream.empty()
                        : suspects.stream().map(frame -> new CallStack(List.of(frame)));
        if (hop().purpose() == Purpose.ROOM) {
            // Not the buffer's own method, but the loop that calls it.
            String buffer = Optional.ofNullable(waitingCall().frame())
                    .map(Frame::className)
                    .orElse("");
            read = Stream.concat(
                    hop().on().code("consumer").stream()
                            .map(Code::frame)
                            .filter(frame -> !frame.className().equals(buffer) && !Idleness.isInMain(frame))
                            .map(frame -> new CallStack(List.of(frame))),
                    read);
        }
        // The releases that were seen are the ones that worked. Of a lock, another one was skipped.
        Stream<CallStack> places =
                hop().purpose() == Purpose.LOCK ? Stream.concat(read, seen) : Stream.concat(seen, read);
        return Stream.concat(thrown.stream(), places.map(stack -> new Blame(model).stack(lead, gone, stack, null)))
                .filter(culprit -> culprit.frame() != null)
                .findFirst()
                .orElseGet(this::waitingCall);
    }

    /** The application's lines that release it. One in a finally block, or in a shutdown, is the last to be suspected. */
    private List<Frame> suspects() {
        List<Code> code = hop().on().givingCode();
        return hop().releasers().places().stream()
                .filter(model.application()::owns)
                .collect(Collectors.groupingBy(
                        frame -> code.stream()
                                .filter(line -> line.frame().equals(frame))
                                .mapToInt(line -> Idleness.shutsDown(line) ? 2 : line.inFinally() ? 1 : 0)
                                .max()
                                .orElse(0),
                        TreeMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .findFirst()
                .orElse(List.of());
    }

    /** What became of the releasers. */
    public String fate() {
        List<TracedThread> gone = hop().releasers().gone();
        if (failure().isPresent()) {
            return Departure.describe(failure().orElseThrow());
        }
        if (gone.isEmpty()) {
            List<String> places =
                    suspects().stream().map(Frame::toString).limit(MOST_PLACES).toList();
            return "No thread is in the code that would end the wait"
                    + (places.size() > 1 ? ": " + String.join(", ", places) : "") + ".";
        }
        boolean ended = gone.stream().noneMatch(thread -> thread.isAliveAt(span().end()));
        return ThreadNames.of(gone)
                + (gone.size() == 1 ? " has " : " have ")
                + (ended ? "ended." : "gone on to other things.");
    }

    /** No thread moves in the application's code, and no pool runs its tasks, so none will come to the release. */
    public boolean isAllStill() {
        Span end = span().last(Thresholds.SUSTAINED);
        return model.allQueues().stream()
                        .noneMatch(queue -> !queue.definition().order().equals("delay")
                                ? queue.series().totals(end).dequeued() > Thresholds.STEADY_FLOW
                                : queue.series().totals(end).dequeued() > Thresholds.LIVELY_TIMER)
                && model.threads().stream()
                        .flatMap(thread -> thread.whereabouts(end).stream())
                        .noneMatch(seen -> seen.standing() == null
                                && !seen.doing().needsAnotherThread()
                                && seen.stack().has(frame -> model.application().owns(frame))
                                && !seen.stack()
                                        .has(frame -> frame.isJdk()
                                                && frame.methodName().equals("exit")));
    }

    /** How long nothing has released it, while someone has waited, up to the end of the trace; 0 if it is over. */
    public long stillFor() {
        long released = hop().on() instanceof TracedBlocker blocker
                ? blocker.releases().stream()
                        .filter(release -> !hop().threads().contains(release.thread())
                                || !blocker.kind().equals("pipe"))
                        .mapToLong(TracedBlocker.Releasing::time)
                        .max()
                        .orElse(span().start())
                : ((TracedQueue) hop().on())
                        .series()
                        .lastTime(span(), slice -> slice.totals().enqueued() > 0, span().start());
        long oneWait = hop().waits().stream()
                .flatMap(seen -> Stream.ofNullable(seen.standing()))
                .filter(Standing::open)
                .mapToLong(stay -> stay.span().duration())
                .max()
                .orElse(0);
        boolean folded = hop().on() instanceof TracedBlocker blocker
                && blocker.definition().folded() > 0;
        long unreleased = Holdup.isOngoing(model, span()) ? model.span().end() - Math.max(released, span().start()) : 0;
        // A wait without a timeout ends only by a release, whether or not a probe saw one.
        boolean timed = hop().waits().stream().anyMatch(seen -> seen.state().equals("TIMED_WAITING"));
        // In a long line one wait can last while others end.
        long lastEnded = hop().waits().stream()
                .filter(seen -> !seen.state().equals("TIMED_WAITING"))
                .flatMap(seen -> Stream.ofNullable(seen.standing()))
                .filter(stay -> !stay.open())
                .mapToLong(stay -> stay.span().end())
                .max()
                .orElse(span().start());
        if (hop().purpose() == Purpose.LOCK && !folded) {
            return Math.min(oneWait, model.span().end() - lastEnded);
        }
        if (hop().purpose() == Purpose.LOCK
                || (folded && !(timed && hop().purpose().isLimit()))) {
            return oneWait;
        }
        return timed || hop().on() instanceof TracedQueue ? unreleased : Math.min(oneWait, unreleased);
    }
}
