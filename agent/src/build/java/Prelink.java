import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.V1_8;

import java.io.IOException;
import java.lang.invoke.MethodType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.commons.Method;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A step of the build of both jars. It writes out the code that the JVM would else generate in each run: a class for each
 * lambda, and the {@code equals} and {@code hashCode} of each record. A report runs about 700 lambdas, and linking them took a
 * third of its time. The agent may not generate a class at all once it runs, since the heap may be full by then.
 *
 * <p>The argument is the folder with a jar's private classes. Ours are changed in place, and the libraries' are left as they are.
 */
final class Prelink {
    private static final String SUFFIX = ".classdata";
    private static final Type OBJECT = Type.getType(Object.class);

    private final Map<String, ClassNode> classes = new TreeMap<>();
    private int lambdas;

    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]);
        Prelink prelink = new Prelink();
        try (Stream<Path> files = Files.walk(folder.resolve("dev/qtrace"))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(SUFFIX)).toList()) {
                ClassNode type = new ClassNode();
                new ClassReader(Files.readAllBytes(file)).accept(type, 0);
                prelink.classes.put(type.name, type);
            }
        }
        List.copyOf(prelink.classes.values()).forEach(prelink::link);
        for (ClassNode type : prelink.classes.values()) {
            ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
            type.accept(writer);
            Files.write(folder.resolve(type.name + SUFFIX), writer.toByteArray());
        }
    }

    private void link(ClassNode type) {
        lambdas = 0;
        for (MethodNode method : type.methods) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                if (instruction instanceof InvokeDynamicInsnNode site) {
                    link(type, method, site);
                }
            }
        }
    }

    /** Any other kind of call site stays for the JVM to link. */
    private void link(ClassNode type, MethodNode method, InvokeDynamicInsnNode site) {
        if (site.bsm.getName().equals("metafactory")) {
            method.instructions.set(site, new MethodInsnNode(INVOKESTATIC, lambda(type, site), "of", site.desc));
        } else if (site.bsm.getOwner().equals("java/lang/runtime/ObjectMethods") && !site.name.equals("toString")) {
            List<Handle> components =
                    Stream.of(site.bsmArgs).skip(2).map(Handle.class::cast).toList();
            method.instructions.clear();
            method.localVariables = null;
            GeneratorAdapter code = new GeneratorAdapter(method, method.access, method.name, method.desc);
            if (site.name.equals("equals")) {
                writeEquals(code, Type.getObjectType(type.name), components);
            } else {
                writeHashCode(code, components);
            }
        }
    }

    /** Adds the class of a lambda to the host's nest, and returns its name. Its method {@code of} makes an instance. */
    private String lambda(ClassNode host, InvokeDynamicInsnNode site) {
        ClassNode lambda = new ClassNode();
        String name = host.name + "$$Lambda" + ++lambdas;
        String[] interfaces = {Type.getReturnType(site.desc).getInternalName()};
        lambda.visit(host.version, ACC_FINAL | ACC_SUPER | ACC_SYNTHETIC, name, null, "java/lang/Object", interfaces);
        if (host.version == V1_8) {
            openToPackage((Handle) site.bsmArgs[1]);
        } else {
            lambda.nestHostClass = Objects.requireNonNullElse(host.nestHostClass, host.name);
            Objects.requireNonNull(classes.get(lambda.nestHostClass)).visitNestMember(name);
        }
        classes.put(name, lambda);
        writeFactory(lambda, site);
        writeCall(lambda, site);
        return name;
    }

    /** Java 8 has no nests. The method becomes final, so that a subclass's namesake cannot override it unnoticed. */
    private void openToPackage(Handle target) {
        for (MethodNode method : classes.getOrDefault(target.getOwner(), new ClassNode()).methods) {
            if (method.name.equals(target.getName())
                    && method.desc.equals(target.getDesc())
                    && (method.access & ACC_PRIVATE) != 0) {
                method.access = (method.access & ~ACC_PRIVATE) | (method.name.equals("<init>") ? 0 : ACC_FINAL);
            }
        }
    }

    /** Writes a final field for each captured value, the constructor, and {@code of}. */
    private static void writeFactory(ClassNode lambda, InvokeDynamicInsnNode site) {
        Type self = Type.getObjectType(lambda.name);
        Type[] captured = Type.getArgumentTypes(site.desc);
        Method constructor = new Method("<init>", Type.VOID_TYPE, captured);
        GeneratorAdapter code = new GeneratorAdapter(ACC_PRIVATE, constructor, null, null, lambda);
        code.loadThis();
        code.invokeConstructor(OBJECT, Method.getMethod("void <init>()"));
        for (int index = 0; index < captured.length; index++) {
            lambda.visitField(ACC_PRIVATE | ACC_FINAL, "captured" + index, captured[index].getDescriptor(), null, null);
            code.loadThis();
            code.loadArg(index);
            code.putField(self, "captured" + index, captured[index]);
        }
        code.returnValue();

        code = new GeneratorAdapter(ACC_STATIC, new Method("of", site.desc), null, null, lambda);
        code.newInstance(self);
        code.dup();
        code.loadArgs();
        code.invokeConstructor(self, constructor);
        code.returnValue();
    }

    /** Writes the interface's method, which calls the target with the captured values and then its own arguments. */
    private static void writeCall(ClassNode lambda, InvokeDynamicInsnNode site) {
        Type erased = (Type) site.bsmArgs[0];
        Handle target = (Handle) site.bsmArgs[1];
        Type declared = (Type) site.bsmArgs[2];
        Type owner = Type.getObjectType(target.getOwner());
        boolean constructs = target.getTag() == H_NEWINVOKESPECIAL;
        List<Type> parameters = new ArrayList<>(List.of(Type.getArgumentTypes(target.getDesc())));
        GeneratorAdapter code =
                new GeneratorAdapter(ACC_PUBLIC, new Method(site.name, erased.getDescriptor()), null, null, lambda);
        if (constructs) {
            code.newInstance(owner);
            code.dup();
        } else if (target.getTag() != H_INVOKESTATIC) {
            parameters.add(0, owner);
        }
        Type[] captured = Type.getArgumentTypes(site.desc);
        for (int index = 0; index < captured.length; index++) {
            code.loadThis();
            code.getField(Type.getObjectType(lambda.name), "captured" + index, captured[index]);
        }
        Type[] arguments = declared.getArgumentTypes();
        for (int index = 0; index < arguments.length; index++) {
            code.loadArg(index);
            convert(code, erased.getArgumentTypes()[index], arguments[index]);
            convert(code, arguments[index], parameters.get(captured.length + index));
        }
        int call = switch (target.getTag()) {
            case H_NEWINVOKESPECIAL -> INVOKESPECIAL;
            case H_INVOKESTATIC -> INVOKESTATIC;
            // Within a nest, these two also call a private method.
            default -> target.isInterface() ? INVOKEINTERFACE : INVOKEVIRTUAL;
        };
        code.visitMethodInsn(call, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
        if (!erased.getReturnType().equals(Type.VOID_TYPE)) {
            convert(code, constructs ? owner : Type.getReturnType(target.getDesc()), erased.getReturnType());
        }
        code.returnValue();
    }

    /** Widens, boxes, unboxes or casts the value on the stack. */
    private static void convert(GeneratorAdapter code, Type from, Type to) {
        if (isPrimitive(from) && isPrimitive(to)) {
            code.cast(from, to);
        } else if (isPrimitive(from)) {
            code.valueOf(from);
        } else if (isPrimitive(to)) {
            // A Character is no Number, and still widens to one.
            Type boxed = from.equals(Type.getType(Character.class)) ? Type.CHAR_TYPE : to;
            code.unbox(boxed);
            code.cast(boxed, to);
        } else if (!from.equals(to)) {
            code.checkCast(to);
        }
    }

    private static void writeEquals(GeneratorAdapter code, Type record, List<Handle> components) {
        Label differs = new Label();
        code.loadArg(0);
        code.instanceOf(record);
        code.ifZCmp(GeneratorAdapter.EQ, differs);
        for (Handle component : components) {
            code.loadThis();
            Type type = load(code, component);
            code.loadArg(0);
            code.checkCast(record);
            load(code, component);
            if (isPrimitive(type)) {
                // As in the JDK's, NaN equals NaN.
                code.invokeStatic(wrapper(type), new Method("compare", Type.INT_TYPE, new Type[] {type, type}));
            } else {
                code.invokeStatic(Type.getType(Objects.class), Method.getMethod("boolean equals(Object, Object)"));
            }
            code.ifZCmp(isPrimitive(type) ? GeneratorAdapter.NE : GeneratorAdapter.EQ, differs);
        }
        code.push(true);
        code.returnValue();
        code.mark(differs);
        code.getDelegate().visitFrame(Opcodes.F_SAME, 0, null, 0, null);
        code.push(false);
        code.returnValue();
    }

    /** The value is the JDK's, so that a hash table has the same order with and without this step. */
    private static void writeHashCode(GeneratorAdapter code, List<Handle> components) {
        code.push(0);
        for (Handle component : components) {
            code.push(31);
            code.math(GeneratorAdapter.MUL, Type.INT_TYPE);
            code.loadThis();
            Type type = load(code, component);
            Method hashCode = new Method("hashCode", Type.INT_TYPE, new Type[] {isPrimitive(type) ? type : OBJECT});
            code.invokeStatic(isPrimitive(type) ? wrapper(type) : Type.getType(Objects.class), hashCode);
            code.math(GeneratorAdapter.ADD, Type.INT_TYPE);
        }
        code.returnValue();
    }

    private static Type load(GeneratorAdapter code, Handle field) {
        Type type = Type.getType(field.getDesc());
        code.getField(Type.getObjectType(field.getOwner()), field.getName(), type);
        return type;
    }

    private static Type wrapper(Type primitive) {
        return Type.getType(MethodType.fromMethodDescriptorString("()" + primitive.getDescriptor(), null)
                .wrap()
                .returnType());
    }

    private static boolean isPrimitive(Type type) {
        return type.getSort() < Type.ARRAY;
    }
}
