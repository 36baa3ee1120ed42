// Runs the four cases of resolve.rs on .NET's MEF. Prints one line for each: nanoseconds per resolve.
using System;
using System.ComponentModel.Composition;
using System.ComponentModel.Composition.Hosting;
using System.Diagnostics;
using System.Reflection;

[Export, PartCreationPolicy(CreationPolicy.Shared)] public class Shared1 { }
[Export, PartCreationPolicy(CreationPolicy.Shared)] public class Shared2 { }
[Export, PartCreationPolicy(CreationPolicy.Shared)] public class Shared3 { }
[Export, PartCreationPolicy(CreationPolicy.NonShared)] public class NonShared1 { }
[Export, PartCreationPolicy(CreationPolicy.NonShared)] public class OneOfEach { [ImportingConstructor] public OneOfEach(Shared1 a, NonShared1 b) { } }
[Export, PartCreationPolicy(CreationPolicy.NonShared)] public class Sub1 { [ImportingConstructor] public Sub1(Shared1 a) { } }
[Export, PartCreationPolicy(CreationPolicy.NonShared)] public class Sub2 { [ImportingConstructor] public Sub2(Shared2 a) { } }
[Export, PartCreationPolicy(CreationPolicy.NonShared)] public class Sub3 { [ImportingConstructor] public Sub3(Shared3 a) { } }

[Export, PartCreationPolicy(CreationPolicy.NonShared)]
public class Complex {
    [ImportingConstructor] public Complex(Shared1 a, Shared2 b, Shared3 c, Sub1 d, Sub2 e, Sub3 f) { }
}

public static class Program {
    static void Time<T>(CompositionContainer container) {
        const int Resolves = 5000;
        double best = double.MaxValue;
        for (int round = 0; round < 5; round++) {
            var watch = Stopwatch.StartNew();
            for (int i = 0; i < Resolves; i++) container.GetExportedValue<T>();
            best = Math.Min(best, watch.Elapsed.TotalMilliseconds * 1e6 / Resolves);
        }
        Console.WriteLine((long)best);
    }

    public static void Main() {
        var container = new CompositionContainer(new AssemblyCatalog(Assembly.GetExecutingAssembly()), true);
        Time<Shared1>(container);
        Time<NonShared1>(container);
        Time<OneOfEach>(container);
        Time<Complex>(container);
    }
}
