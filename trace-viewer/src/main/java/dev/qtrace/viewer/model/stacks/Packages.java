package dev.qtrace.viewer.model.stacks;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/** What the name of a package or class says about who wrote it. */
final class Packages {
    private static final List<String> LIBRARIES = readLibraries();
    private static final Pattern RELOCATED = Pattern.compile("\\.(shaded?|repackaged|thirdparty|relocated)\\.");

    /** Scala and Kotlin use {@code $$} for code that someone wrote: {@code $$anon$1}, {@code $$inlined$map$1}. */
    private static final Pattern GENERATED =
            Pattern.compile("\\$Proxy\\d|\\$\\$(?![a-z]|\\$anon)|\\$HibernateProxy|\\$MockitoMock|\\$ByteBuddy\\$");

    private static final Pattern DOMAIN = Pattern.compile("([a-z]{2}|com|org|net|edu|gov|dev|info|biz|tech|xyz)\\..+");

    /** Domains under which anyone can have a name: code hosts, and those like {@code co.uk}. */
    private static final Pattern SHARED_DOMAIN = Pattern.compile("(\\w+\\.(github|gitlab|gitee|bitbucket|codeberg"
            + "|sourceforge|googlecode)|[a-z]{2}\\.(ac|co|com|edu|go|gouv|gov|ne|net|or|org))\\..+");

    private Packages() {}

    /** {@code com.acme} for {@code com.acme.orders}, {@code io.github.ann} for hers, {@code shop} for {@code shop.web}. */
    static String organisation(String packageName) {
        int length = SHARED_DOMAIN.matcher(packageName).matches() ? 3 : hasDomain(packageName) ? 2 : 1;
        return String.join(".", Arrays.copyOf(packageName.split("\\.", -1), length));
    }

    static boolean hasDomain(String packageName) {
        return DOMAIN.matcher(packageName).matches();
    }

    /** A proxy or the like, which has no source. */
    static boolean isGenerated(String className) {
        return GENERATED.matcher(className).find();
    }

    static boolean isWellKnown(String name) {
        // Tomcat compiles an application's pages into a package of Apache's.
        return !isUnder(name, "org.apache.jsp")
                && (LIBRARIES.stream().anyMatch(library -> isUnder(name, library) || isRelocated(name, library))
                        || RELOCATED.matcher(name + ".").find());
    }

    /** A build that merges a library in may put a prefix of its own before the library's packages. */
    private static boolean isRelocated(String name, String library) {
        return name.contains("." + library + ".") && hasDomain(library);
    }

    static boolean isUnder(String name, String prefix) {
        return name.startsWith(prefix)
                && (name.length() == prefix.length() || ".$".indexOf(name.charAt(prefix.length())) >= 0);
    }

    static boolean shareSegments(String one, String other, int count) {
        String[] first = one.split("\\.", -1);
        String[] second = other.split("\\.", -1);
        return first.length > count && second.length > count && Arrays.equals(first, 0, count, second, 0, count);
    }

    private static List<String> readLibraries() {
        try (InputStream list = Objects.requireNonNull(Packages.class.getResourceAsStream("libraries.txt"))) {
            return new String(list.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
