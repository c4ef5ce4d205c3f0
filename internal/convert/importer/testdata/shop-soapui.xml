<?xml version="1.0" encoding="UTF-8"?>
<s:soapui-project name="Shop" xmlns:s="http://eviware.com/soapui/config">
<s:interface name="Orders" type="rest" basePath="/v1">
  <s:endpoints><s:endpoint>https://shop.test</s:endpoint></s:endpoints>
  <s:resource name="Orders" path="orders">
    <s:parameters><s:parameter><s:name>note</s:name><s:style>QUERY</s:style></s:parameter></s:parameters>
    <s:method name="Create" method="POST">
      <s:request name="Saved" mediaType="application/json"><s:request>{"a":"{{x}}",\r
"b":"1\_r $${kept}"}</s:request></s:request>
    </s:method>
    <s:resource name="Order" path="/{id}">
      <s:parameters><s:parameter><s:name>id</s:name><s:style>TEMPLATE</s:style></s:parameter></s:parameters>
      <s:method name="Change" method="PUT">
        <s:parameters><s:parameter><s:name>X-Shop</s:name><s:value>north</s:value><s:style>HEADER</s:style></s:parameter></s:parameters>
      </s:method>
    </s:resource>
  </s:resource>
</s:interface>
<s:interface name="Ledger" type="wsdl" soapVersion="1_2"><s:operation name="Post" action="urn:post"/></s:interface>
<s:testSuite name="Smoke">
  <s:testCase name="Buy">
    <s:testStep type="groovy" name="Reference"><s:config><script>def ref = "R-" + UUID.randomUUID().toString()
testRunner.testCase.setPropertyValue("order ref", ref)
new File("/tmp/x").text = ref</script></s:config></s:testStep>
    <s:testStep type="restrequest" name="Create"><s:config service="Orders" resourcePath="/v1/orders" methodName="Create">
      <s:restRequest mediaType="application/json">
        <s:settings><s:setting id="x.WsdlRequest@request-headers">&lt;entry key="X-Api-Key" value="PLANTED-header-1" xmlns="http://eviware.com/soapui/config"/></s:setting></s:settings>
        <s:request>{"ref":"${#TestCase#order ref}","in":"${#Project#currency}","out":"${#TestCase#currency}"}</s:request>
        <s:assertion type="Valid HTTP Status Codes"><s:configuration><codes>200,
201</codes></s:configuration></s:assertion>
        <s:assertion type="JsonPath Count"><s:configuration><path>items</path><content>2</content></s:configuration></s:assertion>
        <s:assertion type="Simple NotContains"><s:configuration><token>a.b</token><ignoreCase>true</ignoreCase></s:configuration></s:assertion>
        <s:assertion type="XPath Match"><s:configuration><path>declare namespace n='https://shop.test/v1/orders'; //n:Response[1]/n:items[1]</path>
          <content>&lt;items>&lt;e>&lt;sku>A&lt;/sku>&lt;/e>&lt;/items></content></s:configuration></s:assertion>
        <s:assertion type="Response SLA Assertion"><s:configuration><SLA>900</SLA></s:configuration></s:assertion>
        <s:assertion type="GroovyScriptAssertion" name="Totals"><s:configuration><scriptText>assert true</scriptText></s:configuration></s:assertion>
        <s:credentials><s:username>ann</s:username><s:password>PLANTED-basic-2</s:password><s:authType>Preemptive</s:authType></s:credentials>
        <s:parameters><s:entry key="note" value="a&amp;b 5%"/></s:parameters>
      </s:restRequest></s:config></s:testStep>
    <s:testStep type="transfer" name="Pass on"><s:config>
      <s:transfers><s:name>to path</s:name><s:sourceType>Response</s:sourceType><s:sourceStep>Create</s:sourceStep><s:sourcePath>data.id</s:sourcePath>
        <s:targetType>id</s:targetType><s:targetStep>Change</s:targetStep><s:type>JSONPATH</s:type></s:transfers>
      <s:transfers><s:name>to JSON</s:name><s:sourceType>Response</s:sourceType><s:sourceStep>Create</s:sourceStep><s:sourcePath>$.total</s:sourcePath>
        <s:targetType>Request</s:targetType><s:targetStep>Change</s:targetStep><s:targetPath>lines[1].sum</s:targetPath></s:transfers>
      <s:transfers><s:name>to XML</s:name><s:sourceType>Response</s:sourceType><s:sourceStep>Create</s:sourceStep><s:sourcePath>$.total</s:sourcePath>
        <s:targetType>Request</s:targetType><s:targetStep>Book</s:targetStep><s:targetPath>declare namespace q='urn:l'; //q:sum</s:targetPath></s:transfers>
      <s:transfers><s:name>to property</s:name><s:sourceType>Response</s:sourceType><s:sourceStep>Create</s:sourceStep><s:sourcePath>$.session</s:sourcePath>
        <s:targetType>accessToken</s:targetType><s:targetStep>#TestCase#</s:targetStep></s:transfers>
    </s:config></s:testStep>
    <s:testStep type="delay" name="Wait"><s:config><delay>250</delay></s:config></s:testStep>
    <s:testStep type="restrequest" name="Change"><s:config service="Orders" resourcePath="/v1/orders/{id}" methodName="Change">
      <s:restRequest mediaType="application/json"><s:request>{ "lines": [{"sum": 1.0}, {"sum" : 10.00}], "n": ${Data#n} }</s:request></s:restRequest></s:config></s:testStep>
    <s:testStep type="request" name="Book"><s:config><s:interface>Ledger</s:interface><s:operation>Post</s:operation>
      <s:request><s:endpoint>https://shop.test/ledger</s:endpoint>
        <s:request><![CDATA[<l:post xmlns:l="urn:l"><l:id>${Create#Response#$.data.id}</l:id> <l:sum>?</l:sum><l:password>PLANTED-body-3</l:password></l:post>]]></s:request>
        <s:assertion type="SOAP Fault Assertion"/></s:request></s:config></s:testStep>
    <s:testStep type="httprequest" name="Old" disabled="true"><s:config method="POST" postQueryString="true"><s:endpoint>shop.test/old</s:endpoint>
      <s:parameters><s:parameter><s:name>q</s:name><s:value>a b</s:value><s:style>QUERY</s:style></s:parameter></s:parameters></s:config></s:testStep>
    <s:testStep type="jdbc" name="Look in the database"/>
    <s:testStep type="properties" name="Data"><s:config><s:properties><s:property><s:name>n</s:name><s:value>7</s:value></s:property></s:properties></s:config></s:testStep>
    <s:properties>
      <s:property><s:name>currency</s:name><s:value>NZD</s:value></s:property>
      <s:property><s:name>accessToken</s:name><s:value>PLANTED-property-4</s:value></s:property>
    </s:properties>
  </s:testCase>
</s:testSuite>
<s:properties><s:property><s:name>currency</s:name><s:value>AUD</s:value></s:property></s:properties>
</s:soapui-project>
