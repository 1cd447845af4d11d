package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.roots.Account;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What each pass found, as lines of text. */
public final class Explanation {
    private static final int MOST_PROVIDERS = 6;

    private Explanation() {}

    /** Each heading, with the lines under it. */
    public static Map<String, List<String>> of(Diagnosis diagnosis) {
        List<Root> roots = diagnosis.analysis().roots();
        Predicate<Root> isLive =
                root -> !root.causes().isEmpty() || root.end() == Root.End.RESTING || root.end() == Root.End.MACHINE;
        Map<String, List<String>> passes = new LinkedHashMap<>();
        passes.put(
                "1. Demand: the work that is owed",
                diagnosis.episodes().stream()
                        .filter(episode -> episode.symptom() != Symptom.LONG_WAIT)
                        .map(episode ->
                                episode(episode) + ", " + episode.severity().id())
                        .toList());
        passes.put(
                "2. Graph: who can end each wait",
                roots.stream()
                        .flatMap(root ->
                                root.path().stream().map(step -> providers(diagnosis.graph(), step, root.span())))
                        .distinct()
                        .toList());
        passes.put(
                "3. Liveness: what is stuck, idle or unknown",
                Stream.concat(
                                roots.stream().filter(isLive.negate()).map(Explanation::root),
                                diagnosis.analysis().accounts().stream()
                                        .map(account -> episode(account.episode()) + ": "
                                                + (account.reason().isIdle()
                                                        ? "idle"
                                                        : account.reason() == Account.Reason.STUCK
                                                                ? "stuck"
                                                                : "unknown")
                                                + ", since " + account.reason().words()))
                        .toList());
        passes.put(
                "4. Attribution: where the delay rests",
                roots.stream()
                        .filter(isLive)
                        .map(root -> root(root)
                                + root.causes().stream()
                                        .limit(3)
                                        .map(cause -> "; " + Figures.percent(cause.share()) + " in "
                                                + diagnosis
                                                        .facts()
                                                        .code()
                                                        .place(cause.typical().stack())
                                                        .or(cause.typical().stack()::caller)
                                                        .map(Frame::brief)
                                                        .orElse("the JDK"))
                                        .collect(Collectors.joining()))
                        .toList());
        passes.put(
                "5. Wording: one finding for each root",
                Stream.concat(
                                diagnosis.findings().stream()
                                        .map(finding -> finding.severity().id() + " " + finding.title() + ", "
                                                + (finding.support().seen() ? "seen" : "inferred") + ", "
                                                + Figures.count(
                                                        finding.support().occurrences(), "episode")),
                                diagnosis.caveats().stream().map(caveat -> "no all-clear, since " + caveat))
                        .toList());
        return passes;
    }

    private static String episode(Episode episode) {
        return lower(episode.symptom())
                + (episode.waits().isEmpty() ? "" : " of " + ThreadNames.of(Activity.threads(episode.waits()))) + " at "
                + node(episode.node()) + ", " + Figures.moment(episode.span().start()) + " to "
                + Figures.moment(episode.span().end());
    }

    private static String root(Root root) {
        return episode(root.episode()) + ": "
                + root.path().stream()
                        .skip(1)
                        .map(step -> node(step.node()) + " -> ")
                        .collect(Collectors.joining()) + lower(root.end());
    }

    private static String providers(Graph graph, Step step, Span span) {
        List<String> providers = graph.providers(step.node(), step.longest().orElse(null), span).stream()
                .map(provider -> Stream.of(provider.thread(), provider.pool())
                                .filter(Objects::nonNull)
                                .map(Object::toString)
                                .findFirst()
                                .orElseGet(() -> provider.call()
                                        .caller()
                                        .map(Frame::brief)
                                        .orElse("unnamed"))
                        + " (" + lower(provider.evidence()) + (provider.exit() == null ? ")" : ", ended)"))
                .distinct()
                .toList();
        return node(step.node()) + " <- "
                + (providers.isEmpty()
                        ? "nobody known"
                        : String.join(", ", providers.subList(0, Math.min(MOST_PROVIDERS, providers.size()))))
                + (providers.size() > MOST_PROVIDERS ? " and " + (providers.size() - MOST_PROVIDERS) + " more" : "");
    }

    private static String node(Node node) {
        return node.resource().quoted() + " (" + lower(node.need()) + ")";
    }

    private static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
