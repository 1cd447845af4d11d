package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Holdup;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Picks the finding for a chain through blockers other than queues, by how it ends and by its last blocker. */
public final class ChainEnds {
    /** A finding, and the hop of its chain that it is on. */
    public record Named(Finding finding, Chain chain, int index) {}

    private ChainEnds() {}

    /** For threads that were seen waiting on a blocker. */
    public static Optional<Named> of(Model model, Holdup holdup, Chain chain) {
        Chain.Hop first = chain.hops().get(0);
        Sighting wait = first.longest().orElse(null);
        if (wait == null
                || (!first.purpose().isLimit() && Idleness.awaitsShutdown(model, (TracedBlocker) first.on(), wait))) {
            return Optional.empty();
        }
        boolean ongoing = Holdup.isOngoing(model, holdup.span());
        Severity past = holdup.span().duration() >= Thresholds.STALLED_IF_OVER ? Severity.WARNING : Severity.INFO;
        Severity severity = ongoing ? Severity.CRITICAL : past;
        boolean inApplication = Stream.concat(first.waits().stream(), chain.root().stream())
                .anyMatch(seen -> model.application().innermost(seen.stack()).isPresent());
        if (!inApplication) {
            return Optional.empty();
        }
        Optional<Named> gone = ended(model, chain, 0, severity);
        if (gone.isPresent() || first.purpose() == Purpose.WORK) {
            return gone;
        }
        Chain kept = withoutSupply(chain);
        boolean suffers = switch (first.purpose()) {
            case ROOM -> true;
            case RESOURCE -> holdup.waiters() >= Thresholds.MOSTLY;
            case LOCK ->
                holdup.waiters() >= Thresholds.LOCK_LINE
                        || new Verdict(model, chain, 0, severity).stillFor() >= Thresholds.STALLED;
            default -> false;
        };

        return (suffers ? busy(model, kept, 0, severity) : Optional.<Named>empty())
                .or(() -> exhausted(new Verdict(model, kept, kept.hops().size() - 1, severity)))
                .or(() -> stalled(model, kept))
                .map(named -> new Named(named.finding(), chain, named.index()));
    }

    private static Optional<Named> exhausted(Verdict last) {
        return last.hop().purpose() == Purpose.RESOURCE
                        && last.chain().end() != Chain.End.BUSY
                        && Stalled.isOverlong(last)
                ? Optional.of(new Named(PoolExhausted.ofStandstill(last), last.chain(), last.index()))
                : Optional.empty();
    }

    /** Where a chain gets lost, those before its last waiter are victims. */
    private static Optional<Named> stalled(Model model, Chain chain) {
        boolean lost = chain.end() == Chain.End.UNKNOWN || chain.end() == Chain.End.GONE;
        return IntStream.of(lost ? chain.hops().size() - 1 : 0, 0)
                .distinct()
                .boxed()
                .flatMap(index -> Stalled.of(new Verdict(model, chain, index, Severity.WARNING))
                        .map(finding -> new Named(finding, chain, index))
                        .stream())
                .findFirst();
    }

    /** For a queue in trouble: the blocker further on that is the cause, if there is one. */
    public static Optional<Named> behind(Model model, Chain chain, Severity severity) {
        if (!chain.hops().stream().allMatch(Chain.Hop::isRecorded)) {
            return Optional.empty();
        }
        if (chain.hops().size() > 1
                && chain.hops().get(1).purpose() == Purpose.WORK
                && chain.hops().get(0).on() instanceof TracedQueue buffer
                && buffer.definition().plain()) {
            return LostSignal.ofUnsignalled(new Verdict(model, chain, 1, severity), buffer)
                    .map(finding -> new Named(finding, chain.cut(2), 1));
        }
        return ended(model, chain, 1, severity).or(() -> busy(model, withoutSupply(chain), 1, severity));
    }

    /** A thread that waits for work is not held up by whoever might bring some, unless that one has died. */
    public static Chain withoutSupply(Chain chain) {
        for (int index = 1; index < chain.hops().size(); index++) {
            if (chain.hops().get(index).purpose() == Purpose.WORK) {
                return chain.cut(index);
            }
        }
        return chain;
    }

    private static Optional<Named> ended(Model model, Chain chain, int from, Severity severity) {
        int last = chain.hops().size() - 1;
        if (chain.end() == Chain.End.CYCLE && last > from) {
            return LostSignal.ofBothSides(new Verdict(model, chain, last - 1, severity))
                    .map(finding -> new Named(finding, chain, last - 1));
        }
        Verdict verdict = new Verdict(model, chain, last, severity);
        if (chain.end() != Chain.End.GONE || last < from || verdict.stillFor() < Thresholds.SUSTAINED) {
            return Optional.empty();
        }
        if (verdict.hop().on() instanceof TracedQueue) {
            return DeadProducer.behindALock(verdict).map(found -> new Named(found, chain, last));
        }
        Optional<Finding> finding = switch (verdict.hop().purpose()) {
            case ROOM -> Optional.of(DeadConsumer.of(verdict));
            case RESOURCE -> Optional.of(PoolExhausted.ofStandstill(verdict));
            // Whoever has work gathering behind it is not idle.
            case WORK ->
                DeadProducer.of(verdict)
                        .or(() ->
                                last > 0 && chain.hops().get(last - 1).purpose().isLimit()
                                        ? LostSignal.ofGone(verdict)
                                        : Optional.empty());
            default -> LostSignal.ofGone(verdict);
        };
        return finding.map(found -> new Named(found, chain, last));
    }

    /** The last blocker that limits how much gets done decides. A future or a latch only passes the wait on. */
    private static Optional<Named> busy(Model model, Chain chain, int from, Severity severity) {
        for (int index = chain.hops().size() - 1; index >= from; index--) {
            Verdict verdict = new Verdict(model, chain, index, severity);
            boolean known = index < chain.hops().size() - 1 || chain.end() == Chain.End.BUSY;
            if (known && verdict.hop().on() instanceof TracedBlocker blocker && !isPaced(blocker, verdict)) {
                Optional<Finding> finding = switch (verdict.hop().purpose()) {
                    case LOCK -> LockContention.of(verdict);
                    case ROOM -> SlowConsumer.of(verdict);
                    case RESOURCE -> PoolExhausted.of(verdict);
                    default -> Optional.empty();
                };
                if (finding.isPresent()) {
                    return Optional.of(new Named(finding.get(), chain, index));
                }
            }
        }
        return Optional.empty();
    }

    private static boolean isPaced(TracedBlocker blocker, Verdict verdict) {
        List<Sighting> releasers = verdict.hop().releasers().active();
        return Profile.of(releasers, verdict.model().application()).share(Idleness::paces) >= Thresholds.MOSTLY
                || (verdict.hop().purpose() == Purpose.RESOURCE
                        && Idleness.isRefilled(
                                blocker.releases().stream().map(TracedBlocker.Releasing::stack), releasers));
    }
}
