package dev.qtrace.viewer.model.stacks;

import dev.qtrace.viewer.trace.records.Origin;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells the application's frames from those of the JDK and of libraries.
 *
 * <p>The application is what the user named, or else what comes from a directory, from the main jar or from the main
 * class's organisation, less the well-known libraries that a fat jar mixes in. Code from any other jar may be the
 * application's or a library's, so it is blamed only in a stack that has nothing better.
 */
public final class Application {
    private static final List<String> LIBRARIES = readLibraries();
    private static final Pattern GENERATED = Pattern.compile("\\$Proxy\\d|\\$\\$|\\$HibernateProxy|\\$MockitoMock");
    private static final Pattern RELOCATED = Pattern.compile("\\.(shaded?|repackaged|thirdparty|relocated)\\.");

    private enum Owner {
        APPLICATION,
        UNSURE,
        LIBRARY
    }

    private final List<String> named;
    private final Map<String, Origin> origins;
    private final String main;
    private final Map<String, Owner> owners = new HashMap<>();

    public Application(List<String> named, Map<String, Origin> origins, @Nullable String main) {
        this.named =
                named.stream().map(name -> name.replaceFirst("\\.?\\*?$", "")).toList();
        this.origins = origins;
        // A main class in a module is given as module/class.
        this.main = main == null ? "" : main.substring(main.indexOf('/') + 1);
    }

    /** Whether the frame is, or may well be, the application's. */
    public boolean owns(Frame frame) {
        return owner(frame) != Owner.LIBRARY;
    }

    /** Whether the frame is the application's beyond reasonable doubt. */
    public boolean surelyOwns(Frame frame) {
        return owner(frame) == Owner.APPLICATION;
    }

    /** The frame to blame: the innermost that is the application's. */
    public Optional<Frame> innermost(CallStack stack) {
        return stack.innermost(this::surelyOwns).or(() -> stack.innermost(this::owns));
    }

    private Owner owner(Frame frame) {
        return frame.methodName().startsWith("access$")
                ? Owner.LIBRARY
                : owners.computeIfAbsent(frame.className(), unused -> classify(frame));
    }

    private Owner classify(Frame frame) {
        String className = frame.className();
        if (GENERATED.matcher(className).find()) {
            return Owner.LIBRARY;
        }
        if (!named.isEmpty()) {
            return named.stream().anyMatch(name -> isUnder(className, name)) ? Owner.APPLICATION : Owner.LIBRARY;
        }
        if (frame.isJdk()) {
            return Owner.LIBRARY;
        }
        Origin origin = origins.get(frame.packageName());
        if (isWellKnown(className)) {
            // A well-known project is the application when it is the one that was started.
            boolean started = !mainIsJar() && sharesSegments(className, main, 3) && !isOurs(className);
            return started ? Owner.UNSURE : Owner.LIBRARY;
        }
        boolean own = frame.packageName().isEmpty()
                || (origin != null && (origin.directory() || origin.source().equals(mainSource())))
                || (!mainIsJar() && sharesSegments(className, main, 2));
        return own ? Owner.APPLICATION : Owner.UNSURE;
    }

    private boolean mainIsJar() {
        return main.endsWith(".jar") || main.endsWith(".war");
    }

    private String mainSource() {
        if (mainIsJar()) {
            return main;
        }
        Origin origin = origins.get(main.substring(0, Math.max(0, main.lastIndexOf('.'))));
        return origin == null ? "" : origin.source();
    }

    private static boolean isOurs(String className) {
        return isUnder(className, "dev.qtrace");
    }

    private static boolean isWellKnown(String className) {
        return LIBRARIES.stream().anyMatch(library -> isUnder(className, library))
                || RELOCATED.matcher(className).find();
    }

    private static boolean isUnder(String className, String prefix) {
        return className.startsWith(prefix)
                && (className.length() == prefix.length() || ".$".indexOf(className.charAt(prefix.length())) >= 0);
    }

    private static boolean sharesSegments(String one, String other, int count) {
        String[] first = one.split("\\.", -1);
        String[] second = other.split("\\.", -1);
        return first.length > count && second.length > count && Arrays.equals(first, 0, count, second, 0, count);
    }

    private static List<String> readLibraries() {
        try (InputStream list = Objects.requireNonNull(Application.class.getResourceAsStream("libraries.txt"))) {
            return new String(list.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
