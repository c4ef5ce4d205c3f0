// A small mock of SoapUI's objects. For each job in a JSON file it runs the script in
// real Groovy, and prints the request that SoapUI would then send, as a line of JSON.
import groovy.json.JsonOutput
import groovy.json.JsonSlurperClassic

class Property {
    String value
}

class Request {
    String method, endpoint = 'https://api.test', path, requestContent
    Map<String, Property> params = [:]
    Map requestHeaders = [:]
}

class Step {
    Request testRequest
    String result

    String getPropertyValue(String name) {
        name == 'Request' ? testRequest.requestContent : name == 'result' ? result : testRequest.params[name].value
    }

    void setPropertyValue(String name, String value) { testRequest.params[name].value = value }
}

class TestCase {
    Map<String, String> values
    Map<String, Step> testSteps

    String getPropertyValue(String name) { values[name] }
    void setPropertyValue(String name, String value) { values[name] = value }
    Step getTestStepByName(String name) { testSteps[name] }
    Step getTestStepAt(int index) { testSteps.values()[index] }
}

class Context extends HashMap {
    String expand(String text) {
        TestCase testCase = get('testCase')
        text.replaceAll(/\$\{(?:(#?\w+)#)?(\w+)}/) { all, owner, name ->
            def value = owner in testCase.testSteps ? testCase.testSteps[owner].getPropertyValue(name) : get(name) ?: testCase.values[name]
            expand(value?.toString() ?: '')
        }
    }
}

def loader = new GroovyClassLoader(getClass().classLoader)
loader.parseClass('package com.eviware.soapui.support.types; class StringToStringMap extends HashMap {}')

new JsonSlurperClassic().parse(new File(args[0]), 'UTF-8').each { job ->
    def request = new Request(method: job.Method, path: job.Path, requestContent: job.Body)
    job.Query.each { request.params[it.Name] = new Property(value: it.Value) }
    job.Headers.each { request.requestHeaders[it.Name] = [it.Value] }
    def testCase = new TestCase(values: job.Properties, testSteps: [Sign: new Step(), Call: new Step(testRequest: request)])
    def context = new Context()
    context.putAll(testCase: testCase, currentStepIndex: 0)
    def log = [info: {}, error: { throw it }]
    testCase.testSteps.Sign.result = new GroovyShell(loader, new Binding(testRunner: [testCase: testCase], context: context, log: log)).evaluate(job.Script)

    def query = request.params.collect { name, p -> name + '=' + URLEncoder.encode(context.expand(p.value), 'UTF-8') }.join('&')
    def headers = request.requestHeaders.collect { name, value -> name.toLowerCase() + ': ' + context.expand([value].flatten()[0].toString()) }
    def lines = ["$request.method $request.path${query ? '?' : ''}$query", *headers.sort(), '', context.expand(request.requestContent)]
    println JsonOutput.toJson(lines.join('\n').trim())
}
