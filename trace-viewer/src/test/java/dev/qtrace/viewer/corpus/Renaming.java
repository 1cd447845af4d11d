package dev.qtrace.viewer.corpus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.values.Frame;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Renames every package, class, method and field of the application, and every thread, by rotating their letters. */
final class Renaming {
    /** What the compiler or the JVM has named. */
    private static final Pattern WORD =
            Pattern.compile("<\\w+>|\\b(?:lambda|access|main|class)\\b|\\$Lambda[^.]*|([A-Za-z]+)");

    private static final List<String> CLASS_FIELDS = List.of(
            "class", "owner", "element", "task", "exception", "cause", "pool", "rejectPolicy", "main", "mainClass");

    private final Application application;
    private final Set<String> packages = new HashSet<>();
    private final Set<String> methods = new HashSet<>();
    private final Set<String> simpleNames = new HashSet<>();

    /** The stacks whose innermost frame outside the JDK is the application's. */
    private final Set<Integer> ownStacks = new HashSet<>();

    private final Recording original;

    Renaming(Recording original, Application application) {
        this.original = original;
        this.application = application;
        for (ObjectNode record : original.records()) {
            List<Frame> frames = Stream.concat(
                            record.path("frames").valueStream(), Stream.ofNullable(record.get("frame")))
                    .map(frame -> Frame.parse(frame.asText()))
                    .toList();
            frames.stream().filter(frame -> owns(frame.className())).forEach(frame -> {
                packages.add(frame.packageName());
                methods.add(frame.methodName());
                simpleNames.addAll(List.of(Frame.simpleName(frame.className()).split("[$.]", -1)));
            });
            if (frames.stream().filter(frame -> !frame.isJdk()).limit(1).anyMatch(frame -> owns(frame.className()))) {
                ownStacks.add(record.path("id").asInt());
            }
        }
    }

    Recording renamed() {
        return new Recording(original.records().stream()
                .map(record -> rename(record.deepCopy()))
                .toList());
    }

    /** What a method such as {@code com.acme.Shop.save} is called in the renamed trace. */
    String ofMethod(String method) {
        return method.contains(".") && owns(method.substring(0, method.lastIndexOf('.'))) ? rotate(method) : method;
    }

    private ObjectNode rename(ObjectNode record) {
        renameIf(record, "path", owns(record.path("owner").asText()) || isOwnField(record.path("path")));
        renameIf(record, "via", !Recording.is(record, "sample") && isOwnField(record.path("via")));
        renameIf(record, "variable", ownStacks.contains(record.path("stack").asInt()));
        renameIf(record, "name", Recording.is(record, "thread"));
        renameIf(record, "package", packages.contains(record.path("package").asText()));
        renameIf(
                record,
                "op",
                record.has("calls") && methods.contains(record.path("op").asText()));
        for (String field : CLASS_FIELDS) {
            renameIf(
                    record,
                    field,
                    !record.path(field).asText().endsWith(".jar")
                            && owns(record.path(field).asText()));
        }
        if (record.has("frame")) {
            record.put("frame", ofFrame(record.get("frame").asText()));
        }
        if (record.get("frames") instanceof ArrayNode frames) {
            for (int index = 0; index < frames.size(); index++) {
                frames.set(index, ofFrame(frames.get(index).asText()));
            }
        }
        return record;
    }

    private String ofFrame(String frame) {
        int place = frame.indexOf('(');
        return ofMethod(frame.substring(0, place)) + frame.substring(place);
    }

    private static void renameIf(ObjectNode record, String field, boolean own) {
        if (own && record.path(field).isTextual()) {
            record.put(field, rotate(record.get(field).asText()));
        }
    }

    private boolean isOwnField(JsonNode path) {
        return simpleNames.contains(path.asText().replaceFirst("\\..*", ""));
    }

    private boolean owns(String className) {
        return !className.isEmpty()
                && application.surelyOwns(
                        Frame.parse(className.replaceFirst("\\$\\$Lambda.*", "") + ".method(Unknown Source)"));
    }

    private static String rotate(String name) {
        return WORD.matcher(name)
                .replaceAll(word ->
                        Matcher.quoteReplacement(word.group(1) == null ? word.group() : rotateLetters(word.group())));
    }

    private static String rotateLetters(String letters) {
        StringBuilder rotated = new StringBuilder();
        letters.chars()
                .forEach(letter -> rotated.append((char) (letter + (Character.toLowerCase(letter) <= 'm' ? 13 : -13))));
        return rotated.toString();
    }
}
