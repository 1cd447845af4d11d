package dev.qtrace.viewer.model.stacks;

import dev.qtrace.viewer.trace.records.Origin;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells the application's frames from those of the JDK and of libraries. Unless the user has named the application,
 * each class gets a {@link Claim} from where it was loaded, and in a stack the strongest claim is blamed.
 */
public final class Application {
    private static final Pattern VERSION = Pattern.compile("-(\\d+\\.\\d+\\.\\d.*)\\.[jw]ar$");

    /** How good the reasons are to take a class for the application's; strongest first. */
    private enum Claim {
        /** From a directory, or of the same organisation as the main class or as code from a directory. */
        SURE,
        /** From the main jar, where a build may have merged libraries in, or from a jar that was built with it. */
        LIKELY,
        /** From any other jar. */
        POSSIBLE,
        /** Part of the well-known server that was started. */
        HOST,
        NONE
    }

    private final List<String> named;
    private final Map<String, Origin> origins;
    private final boolean startedAsJar;
    private final String mainClass;
    private final String mainSource;

    /** An older agent gave too few facts to rank jars by. Its main jar is sure, and all others are possible. */
    private final boolean ranksJars;

    private final Set<String> organisations = new HashSet<>();
    private final Map<String, Claim> claims = new HashMap<>();

    /** {@code main} and {@code mainClass} are those of the trace's header. */
    public Application(
            List<String> named, Map<String, Origin> origins, @Nullable String main, @Nullable String mainClass) {
        this.named =
                named.stream().map(name -> name.replaceFirst("\\.?\\*?$", "")).toList();
        this.origins = origins;
        // A main class in a module is given as module/class.
        String started = main == null ? "" : main.substring(main.indexOf('/') + 1);
        startedAsJar = started.endsWith(".jar") || started.endsWith(".war");
        ranksJars = mainClass != null;
        this.mainClass = mainClass != null ? mainClass : startedAsJar ? "" : started;
        Origin origin = this.mainClass.isEmpty() ? null : origins.get(Frame.packageOf(this.mainClass));
        mainSource =
                origin != null && !(startedAsJar && origin.directory()) ? origin.source() : startedAsJar ? started : "";
        addOrganisation(Frame.packageOf(this.mainClass));
        origins.values().stream()
                .filter(each -> ranksJars && each.directory())
                .forEach(each -> addOrganisation(each.packageName()));
    }

    /** Whether the frame is, or may well be, the application's. */
    public boolean owns(Frame frame) {
        return claim(frame) != Claim.NONE;
    }

    /** Whether the frame is the application's beyond reasonable doubt. */
    public boolean surelyOwns(Frame frame) {
        return claim(frame) == Claim.SURE;
    }

    /** The frame to blame: the innermost that is the application's. */
    public Optional<Frame> innermost(CallStack stack) {
        Claim best = stack.frames().stream()
                .map(this::claim)
                .min(Comparator.naturalOrder())
                .orElse(Claim.NONE);
        if (best == Claim.NONE) {
            return Optional.empty();
        }
        if (best == Claim.SURE || !ranksJars) {
            return stack.innermost(best == Claim.SURE ? this::surelyOwns : this::owns);
        }
        // Of strangers the caller is the likelier: the frameworks that call applications are few and well known, and
        // the libraries that applications call are many.
        List<Frame> equals =
                stack.frames().stream().filter(frame -> claim(frame) == best).toList();
        String caller = Packages.organisation(equals.get(equals.size() - 1).packageName());
        return equals.stream()
                .filter(frame -> Packages.organisation(frame.packageName()).equals(caller))
                .findFirst();
    }

    private void addOrganisation(String packageName) {
        if (!packageName.isEmpty() && !Packages.isWellKnown(packageName)) {
            organisations.add(Packages.organisation(packageName));
        }
    }

    private Claim claim(Frame frame) {
        return frame.methodName().startsWith("access$")
                ? Claim.NONE
                : claims.computeIfAbsent(frame.className(), unused -> classify(frame));
    }

    private Claim classify(Frame frame) {
        String className = frame.className();
        if (Packages.isGenerated(className)) {
            return Claim.NONE;
        }
        if (!named.isEmpty()) {
            return named.stream().anyMatch(name -> Packages.isUnder(className, name)) ? Claim.SURE : Claim.NONE;
        }
        if (frame.isJdk()) {
            return Claim.NONE;
        }
        String packageName = frame.packageName();
        Origin origin = origins.get(packageName);
        if (Packages.isWellKnown(className)) {
            return ofWellKnown(className, origin);
        }
        if (packageName.isEmpty()
                || organisations.contains(Packages.organisation(packageName))
                || (origin != null && (origin.directory() || origin.source().endsWith(".java")))) {
            return Claim.SURE;
        }
        if (origin != null && origin.source().equals(mainSource)) {
            return standsOutInMainJar(packageName) ? Claim.LIKELY : Claim.SURE;
        }
        return origin != null && isBuiltWithMainJar(origin.source()) ? Claim.LIKELY : Claim.POSSIBLE;
    }

    /** A well-known project is the application when it is being worked on, or is the one that was started. */
    private Claim ofWellKnown(String className, @Nullable Origin origin) {
        if (Packages.isUnder(className, "dev.qtrace")) {
            return Claim.NONE;
        }
        if (ranksJars && origin != null && origin.directory()) {
            return Claim.POSSIBLE;
        }
        return !startedAsJar && Packages.shareSegments(className, mainClass, 3) ? Claim.HOST : Claim.NONE;
    }

    /** Whether the package is named unlike the main class. A framework's launcher says nothing about that. */
    private boolean standsOutInMainJar(String packageName) {
        return ranksJars
                && !Packages.isWellKnown(mainClass)
                && (Packages.hasDomain(packageName) || Packages.hasDomain(Frame.packageOf(mainClass)));
    }

    private boolean isBuiltWithMainJar(String source) {
        Matcher version = VERSION.matcher(mainSource);
        return source.endsWith("-SNAPSHOT.jar") || (version.find() && source.endsWith("-" + version.group(1) + ".jar"));
    }
}
