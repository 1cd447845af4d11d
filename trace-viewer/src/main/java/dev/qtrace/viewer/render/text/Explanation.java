package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.roots.Account;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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
        Stream<String> demand = diagnosis.episodes().stream()
                .filter(episode -> episode.symptom() != Symptom.LONG_WAIT)
                .map(episode -> episode(episode) + ", " + episode.severity().id());
        Stream<String> graph = roots.stream()
                .flatMap(root -> root.path().stream().map(step -> providers(diagnosis.graph(), step, root.span())));
        Stream<String> liveness = Stream.concat(
                roots.stream().filter(isLive.negate()).map(Explanation::root),
                diagnosis.analysis().accounts().stream().map(Explanation::account));
        Stream<String> attribution = roots.stream().filter(isLive).map(root -> root(root) + causes(root, diagnosis));
        Stream<String> wording = Stream.concat(
                diagnosis.findings().stream().map(Explanation::finding),
                diagnosis.caveats().stream().map(caveat -> "no all-clear, since " + caveat));
        Map<String, List<String>> passes = new LinkedHashMap<>();
        passes.put("1. Demand: the work that is owed", demand.toList());
        passes.put("2. Graph: who can end each wait", graph.distinct().toList());
        passes.put("3. Liveness: what is stuck, idle or unknown", liveness.toList());
        passes.put("4. Attribution: where the delay rests", attribution.toList());
        passes.put("5. Wording: one finding for each root", wording.toList());
        return passes;
    }

    private static String account(Account account) {
        Account.Reason reason = account.reason();
        String state = reason.isIdle() ? "idle" : reason == Account.Reason.STUCK ? "stuck" : "unknown";
        return episode(account.episode()) + ": " + state + ", since " + reason.words();
    }

    private static String causes(Root root, Diagnosis diagnosis) {
        StringBuilder causes = new StringBuilder();
        root.causes().stream().limit(3).forEach(cause -> {
            CallStack stack = cause.typical().stack();
            Optional<Frame> place = diagnosis.facts().code().place(stack).or(stack::caller);
            causes.append("; " + Figures.percent(cause.share()) + " in "
                    + place.map(Frame::brief).orElse("the JDK"));
        });
        return causes.toString();
    }

    private static String finding(Finding finding) {
        Finding.Support support = finding.support();
        return finding.severity().id() + " " + finding.title() + (support.seen() ? ", seen, " : ", inferred, ")
                + Figures.count(support.occurrences(), "episode");
    }

    private static String episode(Episode episode) {
        return lower(episode.symptom())
                + (episode.waits().isEmpty() ? "" : " of " + ThreadNames.of(Activity.threads(episode.waits()))) + " at "
                + node(episode.node()) + ", " + Figures.moment(episode.span().start()) + " to "
                + Figures.moment(episode.span().end());
    }

    private static String root(Root root) {
        Stream<String> path = root.path().stream().skip(1).map(step -> node(step.node()) + " -> ");
        return episode(root.episode()) + ": " + path.collect(Collectors.joining()) + lower(root.end());
    }

    private static String providers(Graph graph, Step step, Span span) {
        List<String> providers = graph.providers(step.node(), step.longest().orElse(null), span).stream()
                .map(Explanation::provider)
                .distinct()
                .toList();
        return node(step.node()) + " <- "
                + (providers.isEmpty() ? "nobody known" : Figures.first(providers, MOST_PROVIDERS));
    }

    private static String provider(Provider provider) {
        String caller = provider.call().caller().map(Frame::brief).orElse("unnamed");
        String name = Objects.toString(provider.thread(), Objects.toString(provider.pool(), caller));
        return name + " (" + lower(provider.evidence()) + (provider.exit() == null ? ")" : ", ended)");
    }

    private static String node(Node node) {
        return node.resource().quoted() + " (" + lower(node.need()) + ")";
    }

    private static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
