package dev.qtrace.kit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;

/** Makes a Java agent of a test program. */
public final class TestAgent {
    /** The JVM option that holds an exit until the recorder has caught up. {@link Launch} adds it to a traced JVM. */
    public static final String LINGER = "-javaagent:" + jar(Built.PROGRAMS, "dev.qtrace.programs.exit.Linger");

    private TestAgent() {}

    /** The jar holds that one class. Any other that it needs must be on the class path. */
    public static Path jar(Path classes, String className) {
        Manifest manifest = new Manifest();
        Attributes attributes = manifest.getMainAttributes();
        attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        attributes.putValue("Premain-Class", className);
        attributes.putValue("Agent-Class", className);
        attributes.putValue("Can-Retransform-Classes", "true");
        attributes.putValue("Can-Redefine-Classes", "true");
        String entry = className.replace('.', '/') + ".class";
        Path jar = Launch.newDirectory("agent").resolve("agent.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
            out.putNextEntry(new JarEntry(entry));
            Files.copy(classes.resolve(entry), out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return jar;
    }
}
