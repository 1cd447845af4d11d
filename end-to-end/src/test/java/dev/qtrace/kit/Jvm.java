package dev.qtrace.kit;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;

/** A Java installation that a test can fork, with its feature version: 8, 11, 17 and so on. */
public record Jvm(Path home, int feature) {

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
                .map(home -> at(Path.of(home.strip())))
                .toList();
    }

    private static Jvm at(Path home) {
        Properties release = new Properties();
        try (Reader reader = Files.newBufferedReader(home.resolve("release"))) {
            release.load(reader);
        } catch (IOException e) {
            throw new IllegalArgumentException("qtrace.jvms: " + home + " is not a Java home", e);
        }
        String feature = release.getProperty("JAVA_VERSION").replaceFirst("^\"(?:1\\.)?(\\d+).*", "$1");
        return new Jvm(home, Integer.parseInt(feature));
    }

    public Path java() {
        return home.resolve("bin/java");
    }

    /** A runtime can be built without some modules. Java 8 has everything. */
    public boolean hasModule(String name) {
        return feature == 8
                || Launch.java(this, "--list-modules").run().stdout().contains(name + "@");
    }

    @Override
    public String toString() {
        return "Java " + feature;
    }
}
