version: 1
id: added-uploads
name: Uploads
