package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.render.html.data.PageData.CulpritData;
import dev.qtrace.viewer.render.html.data.PageData.FindingData;
import dev.qtrace.viewer.render.html.data.PageData.HeadlineData;
import dev.qtrace.viewer.render.html.data.PageData.Link;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the page shows of findings and waits. {@code kinds} gives a resource's kind, or null. */
record FindingCards(StackTable stacks, Function<Resource, @Nullable String> kinds) {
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
                finding.span().start(),
                finding.span().end(),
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
        String names = ThreadNames.of(step.threads());
        String frame = step.frame() == null ? null : step.frame().toString();
        String kind = step.on() == null ? null : kinds.apply(step.on());
        return new Link(ids(step.threads()), names, frame, kind, step.waitsOn(), step.waitNanos());
    }

    private static List<Long> ids(List<JvmThread> threads) {
        return threads.stream().map(JvmThread::id).toList();
    }
}
