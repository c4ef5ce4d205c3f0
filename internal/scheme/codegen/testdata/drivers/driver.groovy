// Runs the jobs of jobs.txt, which outside_test.go describes.
import java.time.Instant

def shell = new GroovyShell()
def programs = [:].withDefault { shell.parse(new File("$it/program.groovy").text, "${it}.groovy") }
def table = { String data -> data.split('\0', -1).toList().collate(2, false).collectEntries() }
def hex = { (it instanceof byte[] ? it : it.toString().getBytes('UTF-8')).encodeHex() }

new File('jobs.txt').eachLine { line ->
    List fields = line.split(' ', -1)*.decodeHex()
    def (op, name, millis, nonce, method, url, text, given, headers, raw) = fields.collect { new String(it, 'UTF-8') }
    try {
        def program = programs[name]
        Map values = table(given)
        Map credentials = [:].withDefault { values[it.toLowerCase().replaceAll('value$', '')] }
        def body = raw ? fields[6] : text
        def result = ['', '', '']
        if (op == 'open') {
            result[1] = program.openBody(body, credentials)
        } else {
            List types = program.class.methods.findAll { it.name == op }.max { it.parameterCount }.parameterTypes.drop(2)
            List extra = types.collect { it == Instant ? Instant.ofEpochMilli(millis as long) : nonce }
            def signed = program."$op"([method: method, url: url, headers: table(headers), body: body], credentials, *extra)
            if (signed) {
                result = [signed.url, signed.body, signed.headers.collect { key, value -> "$key\0$value\0" }.join()]
            }
        }
        println 'ok ' + result.collect(hex).join(' ')
    } catch (GroovyRuntimeException | ClassCastException e) {
        println 'crash ' + hex(e)
    } catch (Exception e) {
        println 'error ' + hex(e)
    }
}
