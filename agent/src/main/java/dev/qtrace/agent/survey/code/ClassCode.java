package dev.qtrace.agent.survey.code;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.FieldVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/** One class file, reduced to what roles are read from. */
final class ClassCode {

    final String name;
    final String superName;
    final Set<String> fields = new HashSet<>();
    final List<MethodCode> methods = new ArrayList<>();

    /** The fields that it assigns, and the elements that it inserts into a collection in one. */
    final List<Value> stores = new ArrayList<>();

    @Nullable
    String sourceFile;

    /** Throws a RuntimeException for bytes that are no class file. */
    ClassCode(byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        name = binaryName(reader.getClassName());
        superName = reader.getSuperName() == null ? "" : binaryName(reader.getSuperName());
        reader.accept(new Members(), ClassReader.SKIP_FRAMES);
    }

    /** One string serves all the instructions that name the class. */
    static String binaryName(String internalName) {
        return internalName.replace('/', '.').intern();
    }

    private final class Members extends ClassVisitor {

        Members() {
            super(Opcodes.ASM9);
        }

        @Override
        public void visitSource(@Nullable String source, @Nullable String debug) {
            sourceFile = source;
        }

        @Override
        public @Nullable FieldVisitor visitField(
                int access, String field, String descriptor, @Nullable String signature, @Nullable Object value) {
            fields.add(field);
            return null;
        }

        @Override
        public MethodVisitor visitMethod(
                int access, String method, String descriptor, @Nullable String signature, String @Nullable [] thrown) {
            MethodCode code = new MethodCode(ClassCode.this, method, descriptor);
            methods.add(code);
            return new Simulation(code, (access & Opcodes.ACC_STATIC) != 0);
        }
    }
}
