package dev.qtrace.agent.survey.code;

import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Origin;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a loaded class's file from where it was loaded: a directory, a jar, or a jar in a jar. It opens them itself,
 * since asking a class loader would run the application's code and take its locks. A jar is opened for each class,
 * which costs little: the JDK shares the index of a jar that a loader has open.
 */
public final class ClassFiles {
    private static final int LARGEST_CLASS = 1 << 20;
    private static final int MOST_BYTES_KEPT = 4 << 20;

    /** A jar in a jar can only be read from its start, so a whole package is taken from it at once. */
    private final Map<String, Map<String, byte[]>> nestedPackages = new HashMap<>();

    private int bytesKept;

    ClassFiles() {}

    public static boolean isInDirectory(Class<?> type) {
        URL location = Origin.locationOf(type);
        String path = location == null ? null : location.getPath();
        return path != null && path.endsWith("/") && !path.endsWith(".jar!/");
    }

    /** Null if it has none, or it is out of reach. */
    byte @Nullable [] read(Class<?> type) {
        String entry = type.getName().replace('.', '/') + ".class";
        try {
            URL location = Origin.locationOf(type);
            byte[] bytes = location == null || location.getPath() == null ? null : read(location.getPath(), entry);
            return bytes != null || !hasOnlyJdkLoaders(type) ? bytes : bytesOf(type.getResourceAsStream("/" + entry));
        } catch (IOException | RuntimeException unreadable) {
            return null;
        }
    }

    /** A location is like "/app/classes/", "file:/app.jar!/lib/x.jar!/" or "nested:/app.jar/!lib/x.jar!/". */
    private byte @Nullable [] read(String location, String entry) throws IOException {
        String path = Origin.decode(location).replaceFirst("^(file|nested):", "");
        File whole = new File(path);
        if (whole.isDirectory()) {
            File file = new File(whole, entry);
            return file.isFile() ? bytesOf(new FileInputStream(file)) : null;
        }
        int bang = whole.isFile() ? -1 : path.indexOf('!');
        File outer = bang < 0 ? whole : new File(path.substring(0, bang));
        String inner = bang < 0 ? "" : Origin.trim(path.substring(bang));
        if (!outer.isFile()) {
            return null;
        }
        try (ZipFile jar = new ZipFile(outer)) {
            if (inner.endsWith(".jar")) {
                String directory = entry.substring(0, entry.lastIndexOf('/') + 1);
                return nestedPackage(jar, inner, directory).get(entry);
            }
            ZipEntry found = jar.getEntry(inner.isEmpty() ? entry : inner + "/" + entry);
            return found == null ? null : bytesOf(jar.getInputStream(found));
        } catch (IOException noJar) {
            // The location can be the source from which the program was launched.
            return null;
        }
    }

    private Map<String, byte[]> nestedPackage(ZipFile outer, String inner, String directory) throws IOException {
        String key = outer.getName() + inner + directory;
        Map<String, byte[]> classes = nestedPackages.get(key);
        if (classes != null) {
            return classes;
        }
        if (bytesKept > MOST_BYTES_KEPT) {
            nestedPackages.clear();
            bytesKept = 0;
        }
        classes = new HashMap<>();
        nestedPackages.put(key, classes);
        ZipEntry nested = outer.getEntry(inner);
        if (nested == null) {
            return classes;
        }
        try (ZipInputStream entries = new ZipInputStream(new BufferedInputStream(outer.getInputStream(nested)))) {
            for (ZipEntry entry = entries.getNextEntry(); entry != null; entry = entries.getNextEntry()) {
                String name = entry.getName();
                if (name.startsWith(directory)
                        && name.endsWith(".class")
                        && name.indexOf('/', directory.length()) < 0) {
                    byte[] bytes = bytesKept > 2 * MOST_BYTES_KEPT ? null : drain(entries);
                    if (bytes != null) {
                        classes.put(name, bytes);
                        bytesKept += bytes.length;
                    }
                }
            }
        }
        return classes;
    }

    /** As for a program that is launched from its source. A loader with URLs can have the application's handlers. */
    private static boolean hasOnlyJdkLoaders(Class<?> type) {
        for (ClassLoader loader = type.getClassLoader(); loader != null; loader = loader.getParent()) {
            if (loader instanceof URLClassLoader
                    || !Frames.isInJdk(loader.getClass().getName())) {
                return false;
            }
        }
        return true;
    }

    private static byte @Nullable [] bytesOf(@Nullable InputStream stream) throws IOException {
        try (InputStream content = stream) {
            return content == null ? null : drain(content);
        }
    }

    private static byte @Nullable [] drain(InputStream content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        byte[] buffer = new byte[8192];
        for (int count = content.read(buffer); count >= 0; count = content.read(buffer)) {
            bytes.write(buffer, 0, count);
            if (bytes.size() > LARGEST_CLASS) {
                return null;
            }
        }
        return bytes.toByteArray();
    }
}
