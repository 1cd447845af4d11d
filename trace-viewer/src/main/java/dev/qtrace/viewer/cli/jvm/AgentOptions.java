package dev.qtrace.viewer.cli.jvm;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The agent's {@code name=value} options. The agent checks them; the viewer only adds its own. */
public record AgentOptions(List<String> options) {

    /** Each argument is a comma-separated list. */
    public static AgentOptions parse(List<String> arguments) {
        return new AgentOptions(arguments.stream()
                .flatMap(argument -> Arrays.stream(argument.split(",")))
                .map(String::strip)
                .filter(option -> !option.isEmpty())
                .toList());
    }

    /** Whether the agent would read this folder's path as it stands. */
    static boolean canName(Path folder) {
        String text = folder.toString();
        return !text.contains(",") && !text.contains("%p") && !text.contains("%t");
    }

    /** A JVM in the C locale can open no file whose path is anything else. */
    static boolean isAscii(Path path) {
        return path.toString().chars().allMatch(character -> character < 0x80);
    }

    public Optional<String> value(String name) {
        return options.stream()
                .filter(option -> option.startsWith(name + "="))
                .reduce((first, last) -> last)
                .map(option -> option.substring(name.length() + 1));
    }

    public AgentOptions with(String name, Object value) {
        List<String> changed = new ArrayList<>(options);
        changed.removeIf(option -> option.startsWith(name + "="));
        changed.add(name + "=" + value);
        return new AgentOptions(changed);
    }

    public AgentOptions withDefault(String name, Object value) {
        return value(name).isPresent() ? this : with(name, value);
    }

    String text() {
        return String.join(",", options);
    }
}
