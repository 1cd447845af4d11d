package dev.qtrace.agent.instrument.plan;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.FieldVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** A class's ancestry, fields and methods, read from its bytes. */
public final class ClassShape extends ClassVisitor {
    public final String name;
    final @Nullable String superName;
    final String[] interfaces;
    final boolean isInterface;
    public boolean hasFrames;

    /** The descriptor of each instance field, by name. */
    public final Map<String, String> fields = new HashMap<>();

    /** By name and descriptor. */
    public final Map<String, MethodShape> methods = new LinkedHashMap<>();

    private boolean hasConcurrentField;

    ClassShape(ClassReader reader) {
        this(reader, false);
    }

    ClassShape(ClassReader reader, boolean withLines) {
        super(Opcodes.ASM9);
        name = reader.getClassName();
        superName = reader.getSuperName();
        interfaces = reader.getInterfaces();
        isInterface = (reader.getAccess() & Opcodes.ACC_INTERFACE) != 0;
        reader.accept(this, (withLines ? 0 : ClassReader.SKIP_DEBUG) | ClassReader.SKIP_FRAMES);
    }

    public boolean usesMonitors() {
        for (MethodShape method : methods.values()) {
            if (method.synchronizes && (method.access & Opcodes.ACC_STATIC) == 0) {
                return true;
            }
        }
        return false;
    }

    public boolean hasCallSites() {
        for (MethodShape method : methods.values()) {
            if (method.hasCallSites) {
                return true;
            }
        }
        return false;
    }

    /** Whether it does something for thread safety itself, unlike a plain collection or a mere wrapper. */
    boolean looksThreadSafe() {
        return hasConcurrentField || usesMonitors() || hasCallSites();
    }

    @Override
    public void visit(
            int version,
            int access,
            String className,
            @Nullable String signature,
            @Nullable String parent,
            String @Nullable [] implemented) {
        hasFrames = (version & 0xFFFF) >= Opcodes.V1_6;
    }

    @Override
    public @Nullable FieldVisitor visitField(
            int access, String field, String descriptor, @Nullable String signature, @Nullable Object value) {
        if ((access & Opcodes.ACC_STATIC) == 0) {
            fields.put(field, descriptor);
            hasConcurrentField |= (access & Opcodes.ACC_VOLATILE) != 0
                    || descriptor.startsWith("Ljava/util/concurrent/atomic/")
                    || descriptor.startsWith("Ljava/util/concurrent/locks/")
                    || descriptor.equals("Ljava/util/concurrent/Semaphore;");
        }
        return null;
    }

    @Override
    public MethodVisitor visitMethod(
            int access, String method, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
        MethodShape shape = new MethodShape(name, access, method, descriptor);
        methods.put(method.concat(descriptor), shape);
        return shape;
    }
}
