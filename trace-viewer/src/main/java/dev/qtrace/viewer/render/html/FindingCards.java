package dev.qtrace.viewer.render.html;

import static java.util.function.Predicate.not;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.render.html.data.PageData.Awaited;
import dev.qtrace.viewer.render.html.data.PageData.CulpritData;
import dev.qtrace.viewer.render.html.data.PageData.FindingData;
import dev.qtrace.viewer.render.html.data.PageData.HeadlineData;
import dev.qtrace.viewer.render.html.data.PageData.Link;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the page shows of findings and waits. {@code traced} gives what a trace has of a resource, or null. */
record FindingCards(StackTable stacks, Function<Resource, @Nullable Blocker> traced) {
    static final int MOST = 50;

    static @Nullable HeadlineData of(Optional<Headline> headline) {
        return headline.map(line -> new HeadlineData(line.clear(), line.verdict() + line.detail()))
                .orElse(null);
    }

    FindingData finding(Finding finding) {
        Culprit culprit = finding.culprit();
        return new FindingData(
                finding.kind().id(),
                finding.severity().id(),
                finding.title(),
                finding.queue() == null ? 0 : finding.queue().id(),
                finding.consequences().stream().map(Resource::id).toList(),
                finding.span(),
                finding.support(),
                finding.summary(),
                finding.evidence(),
                finding.advice(),
                ids(finding.waiting()),
                finding.chain().stream().map(this::link).toList(),
                new CulpritData(
                        culprit.lead(),
                        ids(culprit.threads()),
                        ThreadNames.of(culprit.threads()),
                        culprit.frame() == null ? null : culprit.frame().toString(),
                        culprit.doing(),
                        stacks.indexOf(culprit.stack())));
    }

    Link link(ChainStep step) {
        Resource on = step.on();
        Blocker blocker = on == null ? null : traced.apply(on);
        String kind = blocker == null ? null : blocker.kind();
        Awaited awaited = on == null
                ? new Awaited(0, step.waitsOn(), null, 0)
                : new Awaited(on.id(), step.waitsOn(), kind, stacks.indexOf(on.creation()));
        String names = ThreadNames.of(step.threads());
        String frame = Objects.toString(step.frame(), null);
        return new Link(ids(step.threads()), names, frame, stacks.indexOf(stackOf(step)), awaited, step.waitNanos());
    }

    /** Where only work waits, or is refused, no thread was seen waiting. The stack is then that of a call of theirs. */
    private static CallStack stackOf(ChainStep step) {
        Stream<CallStack> calls = Stream.ofNullable(step.on())
                .flatMap(on -> on.uses().stream())
                .filter(use -> step.threads().isEmpty() || step.threads().contains(use.thread()))
                .map(Use::lastStack);
        return Stream.concat(Stream.of(step.stack()), calls)
                .filter(not(CallStack::isEmpty))
                .findFirst()
                .orElse(CallStack.UNKNOWN);
    }

    private static List<Long> ids(List<JvmThread> threads) {
        return threads.stream().map(JvmThread::id).toList();
    }
}
