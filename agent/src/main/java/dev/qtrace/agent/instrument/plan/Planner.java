package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Items;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** Decides whether a class is a queue, serves one, or is none of our business. It sees every class that loads. */
public final class Planner {

    private volatile Selection selection;

    /** The names of the queue classes so far, to recognise their subclasses and nested classes. */
    private final Set<String> queueClasses = ConcurrentHashMap.newKeySet();

    /** The names of the resource pools so far that are no queues. */
    private final Set<String> poolClasses = ConcurrentHashMap.newKeySet();

    public Planner(Selection selection) {
        this.selection = selection;
    }

    public Selection selection() {
        return selection;
    }

    /** Plans differently from now on. */
    public void select(Selection next) {
        selection = next;
    }

    public static boolean isInJdk(String name) {
        return name.startsWith("java/") || name.startsWith("jdk/") || name.startsWith("sun/");
    }

    /** Whether the name alone says that a class concerns us. */
    public boolean isNamed(String name) {
        if (isInJdk(name)) {
            return (name.startsWith("java/util/concurrent/") && jdkRowOf(name) != null)
                    || Hooks.hasHooks(name)
                    || name.equals("java/io/PipedInputStream")
                    || name.equals("java/io/PipedReader");
        }
        return Families.rowOf(name) != null
                || Families.isSupport(name)
                || Families.frontOf(name) != null
                || Hooks.hasHooks(name)
                || selection.includes(name)
                || isNestedInQueue(name);
    }

    public @Nullable Plan plan(@Nullable ClassLoader loader, ClassReader reader) {
        Plan plan = planForQueues(loader, reader);
        return plan != null || selection.excludes(reader.getClassName()) ? plan : planForBlockers(reader);
    }

    /** For a class that notifies monitors, or is a resource pool or a part of one. */
    private @Nullable Plan planForBlockers(ClassReader reader) {
        String name = reader.getClassName();
        boolean inPool = poolClasses.contains(name.substring(0, Math.max(name.lastIndexOf('$'), 0)));
        if (!inPool
                && !mentions(reader, "notify", "notifyAll")
                && !(mentions(reader, "unlock") && mentions(reader, "remove"))) {
            return null;
        }
        Plan plan = new Plan(new ClassShape(reader), Ancestry.of(null));
        plan.rewritesCallSites = false;
        plan.optional = true;
        plan.handsLeasesOn = inPool;
        for (MethodShape method : plan.shape.methods.values()) {
            if (method.takesLock() && plan.shape.fields.containsKey(method.returnsFrom)) {
                plan.leasedField = method.returnsFrom;
                poolClasses.add(name);
            }
        }
        return plan.shape.has(method -> method.notifies) || inPool || plan.leasedField != null ? plan : null;
    }

    private @Nullable Plan planForQueues(@Nullable ClassLoader loader, ClassReader reader) {
        String name = reader.getClassName();
        if (selection.excludes(name)) {
            queueClasses.remove(name);
            return null;
        }
        if (!(isNamed(name) || mayBeQueue(reader) || isWaitStrategy(reader.getInterfaces()))) {
            return null;
        }
        ClassShape shape = new ClassShape(reader);
        if (shape.isInterface) {
            return null;
        }
        Plan plan = new Plan(shape, Ancestry.of(loader));
        Families.Row row = rowOf(shape, plan.ancestry);
        if (row != null) {
            return row.family.off ? null : asQueue(plan, row);
        }
        if (Hooks.hasHooks(name)) {
            plan.rewritesCallSites = false;
            return plan;
        }
        return asSupport(plan);
    }

    /** The row of one of the JDK's queue classes, which its name alone decides; null for any other class. */
    public Families.@Nullable Row rowInJdk(String name) {
        Families.Row row = isInJdk(name) && !selection.excludes(name) ? Families.rowOf(name) : null;
        return row == null || row.family.off ? null : row;
    }

    private Families.@Nullable Row rowOf(ClassShape shape, Ancestry ancestry) {
        Families.Row row = Families.rowOf(shape.name);
        if (isInJdk(shape.name) || (row != null && row.vocabulary != Vocabulary.QUEUE)) {
            return row;
        }
        if (row != null) {
            return ancestry.isQueue(shape) ? row : null;
        }
        if (ancestry.extendsKnownFamily(shape)) {
            return null;
        }
        if (selection.includes(shape.name)
                && Items.any(ancestry.lineage(shape), type -> type.has(Planner::movesElements))) {
            return Families.INCLUDED;
        }
        return ancestry.isQueue(shape) && Items.any(ancestry.lineage(shape), ClassShape::looksThreadSafe)
                ? Families.OTHER_QUEUE
                : null;
    }

    private Plan asQueue(Plan plan, Families.Row row) {
        if (row.vocabulary != Vocabulary.NONE) {
            queueClasses.add(plan.shape.name);
        }
        plan.row = row;
        plan.vocabulary = row.vocabulary;
        plan.rewritesCallSites = row.vocabulary != Vocabulary.BAG && row.vocabulary != Vocabulary.NONE;
        plan.waitsBySpinning = row.vocabulary == Vocabulary.DISRUPTOR;
        List<ClassShape> parents = plan.ancestry.lineage(plan.ancestry.shapeOf(plan.shape.superName));
        plan.reportsCreation =
                !Items.any(parents, parent -> !selection.excludes(parent.name) && rowOf(parent, plan.ancestry) != null);
        return plan;
    }

    private @Nullable Plan asSupport(Plan plan) {
        ClassShape shape = plan.shape;
        Families.Front front = Families.frontOf(shape.name);
        if (front != null && (front.queueField == null || shape.fields.containsKey(front.queueField))) {
            plan.vocabulary = front.vocabulary;
            plan.queueField = front.queueField;
            return plan;
        }
        plan.waitsBySpinning = isWaitStrategy(shape.interfaces);
        Families.Row jdkRow = isInJdk(shape.name) ? jdkRowOf(shape.name) : null;
        if (jdkRow != null && (jdkRow.family.off || selection.excludes(jdkRow.pattern))) {
            return null;
        }
        if (jdkRow == null
                && !plan.waitsBySpinning
                && !Families.isSupport(shape.name)
                && !isNestedInQueue(shape.name)) {
            return null;
        }
        String outer = shape.fields.get("this$0");
        String outerName = outer == null ? "" : outer.substring(1, outer.length() - 1);
        if (queueClasses.contains(outerName) || (jdkRow != null && jdkRow.pattern.equals(outerName))) {
            plan.vocabulary = Vocabulary.ITERATOR;
            plan.queueField = "this$0";
            return plan;
        }
        return shape.hasCallSites() ? plan : null;
    }

    /** The row of a JDK queue class, or of the one that this class is nested in. */
    private static Families.@Nullable Row jdkRowOf(String name) {
        return Items.find(Families.ROWS, row -> row.isInJdk() && row.isOrHolds(name));
    }

    private static boolean movesElements(MethodShape method) {
        OperationKind kind = method.isEntryPoint() ? Vocabulary.HOME_MADE.kindOf(method) : null;
        return kind != null && kind.role != Operations.OBSERVES;
    }

    private boolean mayBeQueue(ClassReader reader) {
        if (isInJdk(reader.getClassName())) {
            return false;
        }
        String parent = reader.getSuperName();
        if (parent != null && (soundsLikeQueue(parent) || queueClasses.contains(parent))) {
            return true;
        }
        String[] interfaces = reader.getInterfaces();

        boolean hasSupertypes = interfaces.length > 0 || !"java/lang/Object".equals(parent);
        return Items.any(Arrays.asList(interfaces), Planner::soundsLikeQueue)
                || (hasSupertypes && mentions(reader, "offer") && declaresOffer(reader));
    }

    private static boolean soundsLikeQueue(String name) {
        return name.contains("Queue") || name.contains("Deque");
    }

    /** Searches the constant pool, in which a text follows its tag and its two bytes of length. */
    private static boolean mentions(ClassReader reader, String... anyOf) {
        String constants = new String(reader.readBytes(0, reader.header), StandardCharsets.ISO_8859_1);
        return Items.any(Arrays.asList(anyOf), name -> constants.contains("\1\0" + (char) name.length() + name));
    }

    private static boolean declaresOffer(ClassReader reader) {
        return new ClassShape(reader).methods.containsKey("offer(Ljava/lang/Object;)Z");
    }

    public static boolean isWaitStrategy(String... interfaces) {
        return Items.any(Arrays.asList(interfaces), type -> Glob.matches(Families.WAIT_STRATEGY, type));
    }

    private boolean isNestedInQueue(String name) {
        for (int dollar = name.indexOf('$'); dollar > 0; dollar = name.indexOf('$', dollar + 1)) {
            if (queueClasses.contains(name.substring(0, dollar))) {
                return true;
            }
        }
        return false;
    }
}
