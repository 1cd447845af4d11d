package dev.qtrace.programs.tracing;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;

/** Copies a class of this JVM, with its member classes, into the working directory. */
public final class CopyClass {
    private CopyClass() {}

    public static void main(String[] arguments) throws Exception {
        copy(Class.forName(arguments[0]));
    }

    private static void copy(Class<?> type) throws IOException {
        String name = type.getName().replace('.', '/') + ".class";
        Path file = Paths.get(name);
        Files.createDirectories(file.getParent());
        try (InputStream bytes = ClassLoader.getSystemResourceAsStream(name)) {
            Files.copy(bytes, file);
        }
        for (Class<?> member : type.getDeclaredClasses()) {
            copy(member);
        }
    }
}
