package dev.qtrace.kit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A Java installation that a test can fork, with its feature version: 8, 11, 17 and so on. */
public record Jvm(Path home, int feature) {
    private static final Pattern VERSION = Pattern.compile("version \"(?:1\\.)?(\\d+)");
    private static final Map<Path, Jvm> AT_HOME = new ConcurrentHashMap<>();
    private static final PerJvm<String> MODULES = new PerJvm<>(
            jvm -> Launch.java(jvm, "--list-modules").quickStart().run().stdout());

    /** The JVM that runs the tests. */
    public static Jvm current() {
        return new Jvm(
                Path.of(System.getProperty("java.home")), Runtime.version().feature());
    }

    /** The JVMs in the property {@code qtrace.jvms}, or else the current one. */
    public static List<Jvm> all() {
        String homes = System.getProperty("qtrace.jvms", "");
        if (homes.isBlank()) {
            return List.of(current());
        }
        return Arrays.stream(homes.split(","))
                .map(home -> AT_HOME.computeIfAbsent(Path.of(home.strip()), Jvm::at))
                .toList();
    }

    /** The two ends of {@link #all()}, which may be one JVM. */
    public static List<Jvm> oldestAndNewest() {
        Comparator<Jvm> age = Comparator.comparingInt(Jvm::feature);
        return Stream.of(Collections.min(all(), age), Collections.max(all(), age))
                .distinct()
                .toList();
    }

    /** Asks the JVM, since not every installation has a {@code release} file. */
    private static Jvm at(Path home) {
        Path java = home.resolve("bin/java");
        String answer = Files.isExecutable(java)
                ? Launch.command(java, "-version").run().stderr()
                : "";
        Matcher version = VERSION.matcher(answer);
        if (!version.find()) {
            throw new IllegalArgumentException("qtrace.jvms: " + home + " is not a Java home. " + answer);
        }
        return new Jvm(home, Integer.parseInt(version.group(1)));
    }

    public Path java() {
        return home.resolve("bin/java");
    }

    /** A runtime can be built without some modules. Java 8 has everything. */
    public boolean hasModule(String name) {
        return feature == 8 || MODULES.on(this).contains(name + "@");
    }

    @Override
    public String toString() {
        return "Java " + feature;
    }
}
