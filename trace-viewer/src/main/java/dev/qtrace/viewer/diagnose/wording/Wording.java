package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNKNOWN;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Trait.REORDERS;
import static dev.qtrace.viewer.facts.Resource.Type.CONDITION;
import static dev.qtrace.viewer.facts.Resource.Type.CPU;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;

import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Pass 5. The table from how a chain ends, its last resource and its symptom to a kind of finding. */
public record Wording(Facts facts) {

    public static Kind kind(Root root) {
        Need need = subject(root).need();
        Symptom symptom = symptom(root);
        if (root.path().stream().anyMatch(step -> step.resource().is(CPU))) {
            return Kind.CPU_STARVED;
        }
        return switch (root.end()) {
            case MACHINE -> Kind.GC_PAUSE;
            case UNEVEN -> Kind.SKEW;
            case CYCLE -> ofCycle(root.cycle().stream().map(Step::node).toList(), root);
            case ENDED ->
                switch (need) {
                    case ROOM -> Kind.DEAD_CONSUMER;
                    case WORK, TIME -> Kind.DEAD_PRODUCER;
                    case LEASE -> Kind.POOL_EXHAUSTED;
                    case LOCK, RESULT, SIGNAL, RUN -> Kind.LOST_SIGNAL;
                };
            case BUSY, UNKNOWN, RESTING ->
                switch (need) {
                    case LOCK ->
                        root.end() == UNKNOWN && !root.lastNeed().isLimit() ? Kind.STALLED : Kind.LOCK_CONTENTION;
                    case LEASE -> symptom == Symptom.REFUSED ? Kind.REJECTED : Kind.POOL_EXHAUSTED;
                    case ROOM -> ofFullQueue(root, symptom);
                    case RESULT, SIGNAL, WORK, TIME, RUN -> symptom == Symptom.SLOW_CALL ? Kind.SLOWDOWN : Kind.STALLED;
                };
        };
    }

    private static Kind ofFullQueue(Root root, Symptom symptom) {
        Step subject = subject(root);
        boolean consumed = root.providers().stream().anyMatch(provider -> provider.thread() != null)
                && subject.resource().flows().sum(COMPLETIONS, root.span()) > 0;
        return switch (symptom) {
            case REFUSED -> Kind.REJECTED;
            case UNREAD -> Kind.DEAD_CONSUMER;
            case OVERDUE -> subject.resource().is(REORDERS) ? Kind.BACKLOG : Kind.OVERDUE;
            case WAITING, NEVER_IDLE ->
                (root.end() == UNKNOWN && subject.equals(root.last()) && !consumed) ? Kind.STALLED : Kind.SLOW_CONSUMER;
            case GROWING, LONG_LINE -> Kind.BACKLOG;
            case STANDSTILL -> root.span().duration() < SUSTAINED ? Kind.BACKLOG : Kind.STALLED;
            case LONG_WAIT, LONG_CALLS, SLOW_CALL -> Kind.STALLED;
        };
    }

    private static Kind ofCycle(List<Node> nodes, Root root) {
        boolean throughAPool = root.cycle().stream().anyMatch(Step::isQueuedTask);
        if (throughAPool && nodes.stream().noneMatch(node -> node.need() == Need.LOCK)) {
            return Kind.POOL_STARVATION;
        }
        if (nodes.stream().map(Node::resource).distinct().count() == 1
                && nodes.get(0).need() == Need.LEASE) {
            return Kind.POOL_EXHAUSTED;
        }
        // One buffer cannot be full and empty at once, so if both its sides wait, a wake-up went astray.
        Stream<Frame> callers = root.cycleWaits().stream().flatMap(wait -> wait.stack().caller().stream());
        boolean oneBuffer = nodes.stream().allMatch(node -> node.resource().is(CONDITION))
                && nodes.stream().map(Node::need).distinct().count() > 1
                && callers.map(Frame::className).distinct().count() <= 1;
        return oneBuffer ? Kind.LOST_SIGNAL : Kind.DEADLOCK;
    }

    /** The step that the finding is about. Behind live providers that is the bottleneck: the last resource that limits the work. */
    static Step subject(Root root) {

        Stream<Step> candidates = switch (root.end()) {
            case ENDED, UNEVEN -> Stream.empty();
            case CYCLE ->
                root.cycle().stream().filter(step -> step.waits().isEmpty()).limit(1);
            case BUSY, UNKNOWN, RESTING, MACHINE ->
                root.path().stream().filter(step -> step.need().isLimit());
        };
        return candidates.reduce((earlier, later) -> later).orElse(root.last());
    }

    /** The episode's symptom, or the one that a resource further on shows. */
    static Symptom symptom(Root root) {
        Step subject = subject(root);

        Resource queue = subject.resource();
        boolean moves =
                queue.is(POOL) || queue.flows().sum(COMPLETIONS, root.span().laterHalf()) > 0;
        Symptom further = !subject.waits().isEmpty() ? Symptom.WAITING : moves ? Symptom.LONG_LINE : Symptom.STANDSTILL;
        return subject.node().equals(root.episode().node()) ? root.symptom() : further;
    }

    /** {@code spans} are the episodes that have this root, its own among them. */
    public Finding of(Root root, List<Span> spans, Severity severity) {
        Culprits culprits = new Culprits(facts.code());
        Kind kind = kind(root);
        Culprit culprit = culprits.of(root, facts.source().isTimed());
        Step subject = kind == Kind.DEADLOCK ? culprits.closingStep(root) : subject(root);
        Resource on = kind == Kind.GC_PAUSE ? root.lastResource() : subject.resource();
        Resource first = root.episode().resource();
        Sentences sentences = new Sentences(facts, culprits, root, subject);
        List<ChainStep> chain = root.path().stream()
                .map(step -> culprits.step(step.node(), step.waits()))
                .toList();
        Set<JvmThread> waiting =
                new LinkedHashSet<>(Activity.threads(root.episode().waits()));
        root.path().forEach(step -> waiting.addAll(step.victims(root.span())));
        double share = switch (root.end()) {
            case BUSY -> root.cause().share();
            case MACHINE ->
                kind == Kind.GC_PAUSE ? root.span().share(facts.source().paused(root.span())) : -1;
            case CYCLE, ENDED, UNEVEN -> 1;
            case UNKNOWN, RESTING -> -1;
        };
        return new Finding(
                kind,
                severity,
                on.id() == 0 ? null : on,
                severity == root.severity() || severity == INFO
                        ? root.span()
                        : spans.stream().reduce(Span::union).orElseThrow(),
                sentences.summary(kind) + sentences.recurrence(spans),
                culprit,
                List.copyOf(waiting),
                sentences.evidence(kind),
                new Advice(facts, root, subject, culprit).of(kind),
                first.equals(on) || first.id() == 0 ? List.of() : List.of(first),
                chain,
                new Finding.Support(root.isSeen(), share, spans));
    }
}
