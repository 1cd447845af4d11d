package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** A class's ancestry, fields and methods, read from its bytes. */
public final class ClassShape {
    private static final String CONCURRENT = "Ljava/util/concurrent/";

    public final String name;
    final @Nullable String superName;
    final String[] interfaces;
    final boolean isInterface;
    public final boolean hasFrames;

    /** The descriptor of each instance field, by name. */
    public final Map<String, String> fields = new HashMap<>();

    /** By name and descriptor. */
    public final Map<String, MethodShape> methods = new LinkedHashMap<>();

    private boolean hasConcurrentField;

    ClassShape(ClassReader reader) {
        this(reader, false);
    }

    ClassShape(ClassReader reader, boolean withLines) {
        ClassNode file = new ClassNode();
        reader.accept(file, (withLines ? 0 : ClassReader.SKIP_DEBUG) | ClassReader.SKIP_FRAMES);
        name = file.name;
        superName = file.superName;
        interfaces = reader.getInterfaces();
        isInterface = (file.access & Opcodes.ACC_INTERFACE) != 0;
        hasFrames = (file.version & 0xFFFF) >= Opcodes.V1_6;
        for (FieldNode field : file.fields) {
            if ((field.access & Opcodes.ACC_STATIC) == 0) {
                fields.put(field.name, field.desc);
                hasConcurrentField |= (field.access & Opcodes.ACC_VOLATILE) != 0
                        || Text.startsWithAny(
                                field.desc, CONCURRENT + "atomic/", CONCURRENT + "locks/", CONCURRENT + "Semaphore;");
            }
        }
        for (MethodNode method : file.methods) {
            methods.put(method.name.concat(method.desc), new MethodShape(name, method));
        }
    }

    boolean has(Predicate<MethodShape> test) {
        return Items.any(methods.values(), test);
    }

    public boolean usesMonitors() {
        return has(method -> method.synchronizes && !method.isStatic());
    }

    public boolean hasCallSites() {
        return has(method -> method.hasCallSites);
    }

    /** Whether it does something for thread safety itself, unlike a plain collection or a mere wrapper. */
    boolean looksThreadSafe() {
        return hasConcurrentField || usesMonitors() || hasCallSites();
    }
}
