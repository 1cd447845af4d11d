package dev.qtrace.viewer.report;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.values.Figures;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The known findings that {@code --ignore} hides. Each line of its file is a rule, such as {@code kind=backlog resource=audit*},
 * and hides the findings that meet all of its terms.
 */
public record Ignores(Predicate<Finding> hides) {
    public static final Ignores NONE = new Ignores(finding -> false);

    /** Throws an {@link InputException} that names the line, if one is no rule. */
    public static Ignores read(Path file) {
        byte[] text = Attempt.to("read", file, () -> Files.readAllBytes(file));
        List<String> lines = new String(text, StandardCharsets.UTF_8).lines().toList();
        List<Predicate<Finding>> rules = new ArrayList<>();
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index).replace("\uFEFF", "").strip();
            if (!line.isEmpty() && !line.startsWith("#")) {
                rules.add(rule(line, file + ", line " + (index + 1) + ": "));
            }
        }
        return new Ignores(finding -> rules.stream().anyMatch(rule -> rule.test(finding)));
    }

    /** A value may hold spaces, as the names of many resources do. */
    private static Predicate<Finding> rule(String line, String place) {
        Predicate<Finding> rule = finding -> true;
        for (String term : line.split("\\s+(?=\\w+=)", -1)) {
            String key = term.substring(0, term.indexOf('=') + 1);
            Predicate<String> fits = glob(term.substring(key.length()).replaceFirst("^\"(.*)\"$", "$1"));
            if (key.equals("kind=") && Stream.of(Kind.values()).map(Kind::id).noneMatch(fits)) {
                throw new InputException(place + "'" + term + "' is no kind of finding, such as kind=slow-consumer");
            }
            Function<Finding, Optional<String>> part = switch (key) {
                case "kind=" -> finding -> Optional.of(finding.kind().id());
                case "resource=" -> finding -> Optional.ofNullable(finding.on()).map(Resource::name);
                case "culprit=" ->
                    finding -> Optional.ofNullable(finding.culprit().method());
                default -> throw new InputException(place + "'" + term + "' is not kind=, resource= or culprit=");
            };
            rule = rule.and(finding -> part.apply(finding).filter(fits).isPresent());
        }
        return rule;
    }

    /** Also takes a name as a metric's label has it: with # for a number, and without what tells namesakes apart. */
    private static Predicate<String> glob(String text) {
        return Pattern.compile(Pattern.quote(text).replaceAll("[*#]+", "\\\\E.*\\\\Q") + "( [(#].*)?")
                .asMatchPredicate();
    }

    /** Adds a sentence that counts the hidden findings, if there are any. */
    public static List<String> counted(List<String> notes, List<Finding> hidden) {
        List<String> all = new ArrayList<>(notes);
        if (!hidden.isEmpty()) {
            String titles = hidden.get(0).title() + Figures.andMore(hidden.size() - 1);
            all.add(0, "--ignore hid " + Figures.count(hidden.size(), "finding") + ": " + titles + ".");
        }
        return all;
    }
}
